using Skerry.Reading;
using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

public class DecisionTests
{
    private const string Mixed = "id,dose,sex,x\ns1,0.10,m,1.5\ns2,0.2,f,2\ns3,NA,m,3\n";
    private const string Genes = "gene,A,B\nbatch,01,02\nTP53,1,2\nMYC,3,4\n";

    [Theory]
    [InlineData("id", "s#", 5000, "V#", 16, SamplesIn.Rows)]
    [InlineData("id", "s#", 12, "V#", 300, SamplesIn.Rows)]
    [InlineData("id", "P#", 300, "m#", 8, SamplesIn.Rows)]
    [InlineData("", "#", 2000, "V#", 10, SamplesIn.Rows)]
    [InlineData("", "#", 2000, "m#q", 10, SamplesIn.Rows)]
    [InlineData("ID", "9#7", 5000, "m#", 8, SamplesIn.Rows)]
    [InlineData("", "GSM#", 400, "ENSG0000000000#", 10, SamplesIn.Rows)]
    [InlineData("Patient ID", "#", 3000, "m#", 10, SamplesIn.Rows)]
    [InlineData("id", "20#_s_at", 200, "A#", 15, SamplesIn.Columns)]
    [InlineData("id", "*", 200, "A#", 15, SamplesIn.Columns)]
    [InlineData("id", "g#", 200, "s#", 15, SamplesIn.Columns)]
    [InlineData("id", "#", 200, "GSM#", 15, SamplesIn.Columns)]
    [InlineData("", "*", 40, "TCGA-AB-#", 300, SamplesIn.Columns)]
    [InlineData("", "ENSMUSG0000000000#", 3000, "V#", 6, SamplesIn.Columns)]
    [InlineData("gene_id", "#", 20, "#", 30, SamplesIn.Columns)]
    public void Orientation_follows_the_names(string corner, string rowName, int rows, string columnName, int columns, SamplesIn expected)
    {
        var table = Read(Matrix(corner, rowName, rows, columnName, columns, rowSpread: 0));
        Assert.Equal(expected == SamplesIn.Rows ? rows : columns, table.SampleCount);
        table.Notes.Says($"Samples are in {Orientation.Word(expected)}");
    }

    [Fact]
    public void Where_names_say_nothing_the_values_and_shape_decide_and_thin_evidence_is_warned_of()
    {
        var tall = Read(Matrix("", "r#q", 2000, "c#q", 8, rowSpread: 10));
        var small = Read(Matrix("", "r#q", 12, "c#q", 8, rowSpread: 0));
        Assert.Equal((8, 12), (tall.SampleCount, small.SampleCount));
        Assert.Empty(tall.Warnings);
        small.Warnings.Says("--samples-in columns");
    }

    [Fact]
    public void Measurements_of_cells_and_tumours_are_not_taken_for_samples()
    {
        var rows = Enumerable.Range(1, 700).Select(i => $"{7 * i},{i % 9},{i % 7},{i % 8},{i % 10}\n");
        Assert.Equal(700, Read("Id,Cell.size,Cell.shape,Normal.nucleoli,Tumor grade\n" + string.Concat(rows)).SampleCount);
    }

    [Fact]
    public void The_reference_tables_have_samples_in_rows_and_no_warning()
    {
        foreach (var file in Directory.GetFiles(Needs.Shared("data"), "*.csv.gz"))
        {
            var loaded = TableReader.Load(file, null);
            Assert.True(loaded.SamplesIn == SamplesIn.Rows && loaded.Table.Warnings.Count == 0, file);
        }
    }

    [Theory]
    [InlineData("id,new\nx,1\ny,2\n", "x y | new: 1 2")]
    [InlineData("gene,x,y\nnew,1,2\n", "x y | new: 1 2")]
    [InlineData("x,y\nred,2\n", "x y | 1: red 2")]
    public void A_models_variables_settle_the_orientation_of_one_sample(string text, string expected) =>
        Assert.Equal(expected, Read(text, new() { ExpectedVariables = ["x", "y"] }).Spelt());

    [Fact]
    public void Labels_leave_the_variables_and_keep_their_spelling()
    {
        var table = Read(Mixed, new() { Labels = ["dose", "Sex"] });
        Assert.Equal("x | s1: 1.5 | s2: 2 | s3: 3", table.Spelt());
        Assert.Equal("dose: 0.10 0.2 - | Sex: m f m", table.SpeltLabels());

        table = Read(Genes, new() { Labels = ["batch"] });
        Assert.Equal("TP53 MYC | A: 1 3 | B: 2 4", table.Spelt());
        Assert.Equal("batch: 01 02", table.SpeltLabels());
        Assert.Equal(["M", "F"], Read(FormatTests.Series, new() { Labels = ["sex"] }).Annotation("sex").Values);
    }

    [Fact]
    public void Ignoring_works_for_rows_and_columns_either_way_round()
    {
        Assert.Equal("x | s1: 1.5 | s3: 3", Read(Mixed, new() { Ignore = ["dose", "sex", "s2"] }).Spelt());
        Assert.Equal("TP53 MYC | B: 2 4", Read(Genes, new() { Ignore = ["batch", "A"] }).Spelt());
    }

    [Fact]
    public void An_unknown_name_is_refused_with_the_known_ones()
    {
        Refused(Mixed, "dose, sex, x", new() { Labels = ["age"] });
        Refused(Mixed, "dose, sex, x", new() { Ignore = ["age"] });
        Refused(Mixed, "dose, sex, x", new() { IdColumn = "age" });
        Refused(Mixed, "dose, sex, x", Typed("age", VariableType.Count));
        Refused(FormatTests.Series, "title, age, Sex", new() { Labels = ["weight"] });
    }

    [Fact]
    public void Words_are_sorted_levels_unless_they_are_ids()
    {
        var table = Read(
            "id,barcode,Plate ID,sex,x\n" + string.Concat(Enumerable.Range(1, 9).Select(i => $"s{i},bc{i},{i % 2},{"mf"[i / 9]},{i}.5\n")));
        Assert.Equal(["sex", "x"], table.Variables.Select(variable => variable.Name));
        Assert.Equal(["f", "m"], table.Variables[0].Levels);
        Assert.Equal((VariableType.Categorical, 1.0), (table.Variables[0].Type, table[0, 0]));
        table.Notes.Says("barcode, Plate ID");
    }

    [Theory]
    [InlineData("0 1 1 0", VariableType.Categorical)]
    [InlineData("1 2 3 4 5 3", VariableType.Categorical)]
    [InlineData("0 1 2", VariableType.Categorical)]
    [InlineData("0 0 0 0 0 1 2 4 4 4 4 5", VariableType.Categorical)]
    [InlineData("2007 2008 2009", VariableType.Categorical)]
    [InlineData("0 0 0 0 0 1 1 1 2 2 3 NA", VariableType.Count)]
    [InlineData("3 5 6 7 8 8 9 10 11 12 15", VariableType.Count)]
    [InlineData("34 51 47 62 70 55", VariableType.Continuous)]
    [InlineData("12 13 14 14 15 16", VariableType.Continuous)]
    [InlineData("-3 0 2 5", VariableType.Continuous)]
    [InlineData("0 1 0 1 0 1 0 1 0 1 0.5", VariableType.Continuous)]
    public void Numeric_types_are_inferred_and_keep_their_numbers(string values, VariableType expected)
    {
        var table = Read("x\n" + string.Join('\n', Enumerable.Repeat(values.Replace(' ', '\n'), 20)));
        Assert.Equal((expected, 0), (table.Variables[0].Type, table.Variables[0].Levels.Count));
        Assert.Equal(values.Split(' ')[1], Text.Invariant($"{table[1, 0]}"));
    }

    [Fact]
    public void Stated_types_override_and_are_checked()
    {
        Assert.Equal(VariableType.Homoscedastic, Read(Mixed, Typed("x", VariableType.Homoscedastic)).Variables[2].Type);
        Assert.Equal(["1", "2", "X"], Read("id,chr\ns1,2\ns2,1\ns3,X\n", Typed("chr", VariableType.Categorical)).Variables[0].Levels);
        Refused(Mixed, "sample s1 has 1.5", Typed("x", VariableType.Count));
        Refused(Mixed, "'m' is not a number", Typed("sex", VariableType.Continuous));
    }

    [Theory]
    [InlineData(ValueKind.Other)]
    [InlineData(ValueKind.Counts)]
    [InlineData(ValueKind.Intensities)]
    [InlineData(ValueKind.Fractions)]
    internal void The_scale_is_told_from_the_values(ValueKind kind)
    {
        var random = new Random(1);
        var values = new double[10, 500];
        for (var cell = 0; cell < values.Length; cell++)
        {
            var logged = MathNet.Numerics.Distributions.Normal.Sample(random, 7, 2);
            values[cell / 500, cell % 500] = kind switch
            {
                ValueKind.Counts => Math.Floor(Math.Pow(2, logged - 5)),
                ValueKind.Intensities => Math.Pow(2, logged) - 20,
                ValueKind.Fractions => 1 / (1 + Math.Exp(7 - logged)),
                _ => logged,
            };
        }

        Assert.Equal(kind, ValueScale.Of(new Table(values)));
    }

    private static ReadOptions Typed(string name, VariableType type) =>
        new() { Types = new Dictionary<string, VariableType> { [name] = type } };

    /// <summary>In a name, # is the line's number and * a made-up gene symbol.</summary>
    private static string Matrix(string corner, string rowName, int rows, string columnName, int columns, double rowSpread)
    {
        var random = new Random(1);
        string Name(string pattern, int n) => pattern == "*"
            ? $"{random.GetString("ABCDEFGHKLMNPRST", 4)}{n % 9}"
            : pattern.Replace("#", $"{n}", StringComparison.Ordinal);
        string Row(int i, double level) =>
            string.Join(',',
                Enumerable.Range(1, columns).Select(_ => Text.Invariant($"{level + random.NextDouble():0.00}")).Prepend(Name(rowName, i)));
        return string.Join('\n', Enumerable.Range(1, rows).Select(i => Row(i, rowSpread * random.NextDouble()))
            .Prepend(string.Join(',', Enumerable.Range(1, columns).Select(j => Name(columnName, j)).Prepend(corner))));
    }
}
