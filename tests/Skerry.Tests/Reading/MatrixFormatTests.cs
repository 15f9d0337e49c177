using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Skerry.Reading;

namespace Skerry.Tests.Reading;

/// <summary>The files in Stored/ come from write_stored.py, and all hold the same counts.</summary>
public sealed class MatrixFormatTests : IDisposable
{
    private const int Cells = 24;
    private const int Genes = 10;

    private readonly Scratch scratch = new();

    private static double[] Counts => [.. Enumerable.Range(0, Cells * Genes).Select(at => Count(at / Genes, at % Genes))];

    public static string Stored(string name) => Path.Combine(Needs.Repository, "tests", "Skerry.Tests", "Reading", "Stored", name);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("csc-gzip.h5ad", true)]
    [InlineData("dense-lzf.h5ad", false)]
    [InlineData("version-0.6.h5ad", true)]
    [InlineData("version-0.7.h5ad", false)]
    [InlineData("10x-v2.h5", true)]
    [InlineData("10x-v3.h5", true)]
    [InlineData("10x-v2", true)]
    [InlineData("10x-v3", true)]
    [InlineData("10x-v3/GSM1_matrix.mtx.gz", true)]
    public void Single_cell_formats_give_the_counts_with_ids_and_symbols(string name, bool isSparse)
    {
        var table = Read(name);
        AssertNamedCounts(table);
        Assert.Equal(isSparse, table.Store is SparseCells);
        Assert.Equal(Enumerable.Range(0, Genes).Select(j => $"G{j}"), table.Variables.Select(variable => variable.Symbol));
        Assert.Empty(table.Warnings);
        if (name.Contains("v3", StringComparison.Ordinal))
        {
            table.Notes.Says("Left out: Antibody Capture (1).");
        }

        if (name.EndsWith("h5ad", StringComparison.Ordinal))
        {
            Assert.StartsWith("kind: B T \u00e9 - T \u00e9 B", table.SpeltLabels());
        }
    }

    [Theory]
    [InlineData("unnamed.h5ad", "0", "0")]
    [InlineData("c-order.npy", "1", "V1")]
    [InlineData("fortran-order.npy", "1", "V1")]
    [InlineData("version-0.7.h5ad", "cell0", "ENSG00000")]
    [InlineData("10x-v2", "cell0", "ENSG00000")]
    [InlineData("pandas.parquet", "cell0", "ENSG00000")]
    [InlineData("genes-in-rows.parquet", "cell0", "ENSG00000")]
    public void A_matrix_is_the_same_when_large_and_turned_when_asked(string name, string firstSample, string firstVariable)
    {
        var loaded = TableReader.Load(Stored(name), null);
        Assert.Equal(Counts, loaded.Table.Cells);
        Assert.Equal((firstSample, firstVariable), (loaded.Table.SampleIds[0], loaded.Table.Variables[0].Name));

        var large = Read(name, new ReadOptions { Tuning = new ReadTuning { SingleFromCells = 10 } });
        Assert.Equal(Counts, large.Cells);
        Assert.Equal(loaded.Table.Variables.Select(variable => variable.Type), large.Variables.Select(variable => variable.Type));
        Assert.True(large.Store is not DoubleCells || name == "genes-in-rows.parquet");

        var turned = Read(name, new ReadOptions { SamplesIn = loaded.SamplesIn == SamplesIn.Rows ? SamplesIn.Columns : SamplesIn.Rows });
        Assert.Equal(loaded.Table.Column(3), turned.Row(3).ToArray());
    }

    [Fact]
    public void Layers_and_raw_are_chosen_by_name()
    {
        var table = Read("layers.h5ad");
        Assert.Equal(Count(4, 5) / 2, table[4, 5]);
        table.Notes.Says("--layer chooses another: thirds, raw.");
        Assert.Equal(Count(4, 5) / 3, Read("layers.h5ad", new ReadOptions { Layer = "thirds" })[4, 5]);
        AssertNamedCounts(Read("layers.h5ad", new ReadOptions { Layer = "raw" }));
        Assert.Contains("--layer can choose among: X, thirds, raw.", Refusal(Stored("layers.h5ad"), new ReadOptions { Layer = "counts" }));
        Files.Read("a,b\n1,2\n3,5\n", new ReadOptions { Layer = "raw" }).Warnings.Says("--layer has no effect");
    }

    [Fact]
    public void Every_kind_of_column_in_obs_becomes_an_annotation() => Assert.Equal(
        ["kind B/T \u00e9", "depth /0.1", "age /7", "kept False/True", "name n0/n1"],
        Read("layers.h5ad").Annotations.Select(column => $"{column.Name} {column.Values[0]}/{column.Values[1]}"));

    [Theory]
    [InlineData("raw", 1000)]
    [InlineData("X", 1000)]
    [InlineData("X", 10)]
    public void The_options_for_text_apply_to_a_matrix(string layer, int singleFromCells)
    {
        var table = Read("layers.h5ad", new ReadOptions
        {
            Layer = layer,
            IdColumn = "name",
            Ignore = ["G0", "n0", "age"],
            Labels = ["KIND", "ENSG00002"],
            Types = new Dictionary<string, VariableType> { ["ENSG00001"] = VariableType.Ordinal },
            Tuning = new ReadTuning { SingleFromCells = singleFromCells },
        });
        Assert.Equal(["n1", "n2"], table.SampleIds.Take(2));
        Assert.Equal(["G1", "G3"], table.Variables.Take(2).Select(variable => variable.Symbol));
        Assert.Equal(VariableType.Ordinal, table.Variables[0].Type);
        Assert.Equal(["KIND", "depth", "kept", "ENSG00002"], table.Annotations.Select(annotation => annotation.Name));
        Assert.Equal(Enumerable.Range(1, Cells - 1).Select(i => Count(i, 5) / (layer == "X" ? 2 : 1)), table.Column(3));
        Assert.Contains("The annotations are: kind,", Refusal(Stored("layers.h5ad"), new ReadOptions { Labels = ["tissue"] }));
    }

    [Fact]
    public void Parquet_keeps_gaps_words_and_the_spelling_of_ids()
    {
        var table = Read("mixed.parquet");
        Assert.Equal(
            "x colour ill day | 007: 1.5 red True 2020-01-02 | b: NA NA False 2020-01-02 | c: NA blue NA 2020-01-02", table.Spelt());
        table.Warnings.Says("were left out: nested");
    }

    [Fact]
    public void A_raw_folder_is_read_dense_or_sparse_and_either_way_round()
    {
        scratch.Write("samples.csv", "\"id\",\"tissue\"\n\"a, b\",\"liver\"\n\"c\",NA\n");
        scratch.Write("variables.csv", "name,symbol\nx,X1\ny,\nz,Z1\n");
        Describe("dense", "by-variable", "int32");
        Write("values.bin", [1, 0, 0, int.MinValue, 3, 4]);
        var table = TableReader.Read(scratch.Root);
        Assert.Equal("x y z | a, b: 1 0 3 | c: 0 NA 4", table.Spelt());
        Assert.Equal("tissue: liver -", table.SpeltLabels());
        Assert.Equal(["X1", null, "Z1"], table.Variables.Select(variable => variable.Symbol));

        Describe("sparse", "by-sample", "float64");
        Write("starts.bin", [0, 2, 4]);
        Write("indices.bin", [2, 0, 1, 2]);
        Write("values.bin", [3, 0.1, double.NaN, 4]);
        Assert.Equal("x y z | a, b: 0.1 0 3 | c: 0 NA 4", TableReader.Read(scratch.Root).Spelt());

        Write("values.bin", [3, double.PositiveInfinity, 1, 4]);
        Assert.Contains("Sample a, b, variable x: Infinity", Refusal(scratch.Root));
        Describe("dense", "by-sample", "float64");
        Assert.Contains("4 values for a matrix of 2 x 3", Refusal(scratch.Root));
        Describe("dense", "C", "float64");
        Assert.Contains("\"order\" as one of: by-sample, by-variable", Refusal(scratch.Root));
    }

    [Fact]
    public void A_raw_folder_may_have_bytes_before_its_numbers()
    {
        scratch.Write(
            "matrix.json", """{"samples": 2, "variables": 1, "storage": "dense", "order": "by-sample", "type": "int32", "offset": 3}""");
        Write<byte>("values.bin", [9, 9, 9, 5, 0, 0, 0, 6, 0, 0, 0]);
        Assert.Equal([5, 6], TableReader.Read(scratch.Root).Cells);
    }

    [Fact]
    public void A_sparse_matrix_of_several_blocks_is_turned_and_tallied_as_its_dense_form_is()
    {
        const int Samples = 2_000;
        const int Variables = 2_200;
        static int Cell(int at) => (at % Samples) % 2 == 0 ? 0 : at / Samples == 7 ? 1 : (at % 7) + (at / Samples % 20);
        int[] dense = [.. Enumerable.Range(0, Samples * Variables).Select(Cell)];
        Describe("dense", "by-variable", "int32", Samples, Variables);
        Write("values.bin", dense);
        var expected = TableReader.Read(scratch.Root);

        Describe("sparse", "by-variable", "int32", Samples, Variables);
        Write("starts.bin", [.. Enumerable.Range(0, Variables + 1).Select(variable => variable * Samples / 2)]);
        Write("indices.bin", [.. Enumerable.Range(0, dense.Length / 2).Select(entry => ((2 * entry) + 1) % Samples)]);
        Write("values.bin", [.. dense.Where((_, at) => at % 2 == 1)]);
        var table = TableReader.Read(scratch.Root);
        Assert.IsType<SparseCells>(table.Store);
        Assert.True(expected.Cells.AsSpan().SequenceEqual(table.Cells));
        Assert.Equal(expected.Variables, table.Variables);
        Assert.Equal(VariableType.Categorical, table.Variables[7].Type);
        Assert.Equal(dense.Sum(), new TableSummary(table).Sum);
    }

    [Theory]
    [InlineData(0.1, typeof(SingleCells))]
    [InlineData(1e8, typeof(DoubleCells))]
    public void A_large_matrix_of_doubles_is_rounded_only_if_that_blurs_nothing(double offset, Type store)
    {
        Describe("dense", "by-sample", "float64");
        Write("values.bin", [1, 2, offset + 1, 4, 5, offset + 2]);
        var table = TableReader.Read(scratch.Root, new ReadOptions { Tuning = new ReadTuning { SingleFromCells = 1 } });
        Assert.IsType(store, table.Store);
        Assert.Equal(1, table[1, 2] - table[0, 2], 1e-6);
    }

    [Theory]
    [InlineData("3 2 2\n1 1 5\n", "ends after 1 of the 2 values")]
    [InlineData("3 2 1\n1 1 5\n2 2 6\n", "Line 4 of the matrix, '2 2 6', is beyond the 1 value")]
    [InlineData("3 2 1\n4 1 5\n", "is outside the matrix of 3 x 2")]
    [InlineData("3 2 1\n1 1 five\n", "should be a row, a column and a value")]
    [InlineData("3 2 1999999999\n1 1 5\n", "promises 1,999,999,999 values")]
    [InlineData("4 2 1\n1 1 5\n", "the matrix is 4 x 2, and there are 3 features and 2 barcodes")]
    public void A_faulty_Matrix_Market_file_is_refused_with_the_cause(string body, string cause)
    {
        scratch.Write("matrix.mtx", "%%MatrixMarket matrix coordinate integer general\n" + body);
        scratch.Write("barcodes.tsv", "a\nb\n");
        Assert.Contains("no features.tsv beside matrix.mtx", Refusal(scratch.Root));
        scratch.Write("genes.tsv", "x\ny\nz\n");
        Assert.Contains(cause, Refusal(scratch.Root));
    }

    [Theory]
    [InlineData("unnamed.h5ad")]
    [InlineData("mixed.parquet")]
    [InlineData("c-order.npy")]
    public void A_gzipped_binary_file_is_refused_with_advice(string name) =>
        Files.Refused(Files.Gzip(File.ReadAllBytes(Stored(name))), "Unpack it, and give its path");

    [Fact]
    public void A_run_on_a_folder_records_the_hash_of_its_files()
    {
        static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));
        var listing = Directory.GetFiles(Stored("10x-v2")).Order(StringComparer.Ordinal)
            .Select(file => $"{Hash(File.ReadAllBytes(file))}  {Path.GetFileName(file)}\n");
        Shell.Skerry("bclust", Stored("10x-v2"), "--out", scratch["run"], "--no-report").Succeeded();
        var record = JsonNode.Parse(File.ReadAllText(scratch["run/run.json"]))!;
        Assert.Equal(Hash(Encoding.UTF8.GetBytes(string.Concat(listing))), (string?)record["input_sha256"]);
    }

    [Fact]
    public void The_real_old_h5ad_has_its_labels_and_a_sparse_raw()
    {
        var table = TableReader.Read(Needs.Shared("formats/10x_pbmc68k_reduced.h5ad"), new ReadOptions { Layer = "raw" });
        Assert.Equal(174_400, Assert.IsType<SparseCells>(table.Store).Entries);
        Assert.Equal(10, table.Annotation("bulk_labels").Values.Distinct().Count());
        Assert.Equal("CD14+ Monocyte", table.Annotation("bulk_labels").Values[0]);
    }

    [Fact]
    public void The_real_10x_folder_and_file_hold_the_same_table()
    {
        var folder = TableReader.Read(Needs.Shared("formats/10x-v3"));
        var file = TableReader.Read(Needs.Shared("formats/filtered_feature_bc_matrix.h5"));
        Assert.Equal(folder.Cells, file.Cells);
        Assert.Equal(folder.Variables, file.Variables);
        Assert.Equal("CH507-9B2.2", folder.Variables[0].Symbol);
    }

    private static double Count(int cell, int gene) => (cell + gene) % 3 == 0 ? (cell + (2 * gene)) % 9 : 0;

    private static Table Read(string name, ReadOptions? options = null) => TableReader.Read(Stored(name), options);

    private static string Refusal(string path, ReadOptions? options = null)
    {
        var failure = Assert.Throws<SkerryException>(() => TableReader.Read(path, options));
        Assert.Equal(FailureKind.Input, failure.Kind);
        return failure.Message;
    }

    private static void AssertNamedCounts(Table table)
    {
        Assert.Equal(Counts, table.Cells);
        Assert.Equal(Enumerable.Range(0, Cells).Select(i => $"cell{i}"), table.SampleIds);
        Assert.Equal(Enumerable.Range(0, Genes).Select(j => $"ENSG{j:00000}"), table.Variables.Select(variable => variable.Name));
    }

    private void Describe(string storage, string order, string type, int samples = 2, int variables = 3) => scratch.Write(
        "matrix.json",
        $$"""
        {"samples": {{samples}}, "variables": {{variables}}e+00,
         "storage": "{{storage}}", "order": "{{order}}", "type": "{{type}}"}
        """);

    private void Write<T>(string name, T[] numbers)
        where T : unmanaged => File.WriteAllBytes(scratch[name], MemoryMarshal.AsBytes(numbers.AsSpan()));
}
