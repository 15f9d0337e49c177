using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

/// <summary>Tables with more in them than the assay, in the layouts that laboratories' programs write.</summary>
public class LabExportTests
{
    [Theory]
    [MemberData(nameof(LabExports.WithSeveralMeasures), MemberType = typeof(LabExports))]
    public void Of_several_measures_the_signal_is_taken_and_named(string columns, string measure)
    {
        foreach (var samples in new[] { LabTable.Samples, ["Liver", "Brain"], ["11", "3", "7", "25", "2"] })
        {
            var file = new LabTable().Add(columns, samples);
            var table = Read(file.Text, new() { HasHeader = samples[0] == "11" ? true : null });
            file.IsRead(table);
            Assert.Equal(samples, table.SampleIds);
            table.Notes.Concat(table.Warnings).Says($"'{measure}' was taken");
        }
    }

    [Theory]
    [MemberData(nameof(LabExports.WithOneMeasure), MemberType = typeof(LabExports))]
    [MemberData(nameof(LabExports.WithOnlySamples), MemberType = typeof(LabExports))]
    public void Numbers_beside_the_samples_are_left_out_and_every_sample_stays(string columns)
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var file = new LabTable(seed: seed) { Level = seed % 2 == 0 ? 20 : 9, Decimals = seed % 3 }.Add(columns);
            file.IsRead(Read(file.Text));
        }
    }

    [Fact]
    public void One_sign_alone_keeps_a_column_and_warns()
    {
        var file = new LabTable().Add("gene:id, {}:*, extra:*");
        file.IsRead(Read(file.Text));
        Read(file.Text).Warnings.Says("read as data: extra");
    }

    [Fact]
    public void The_user_picks_a_measure_and_leaves_out_samples_by_their_short_names()
    {
        var file = new LabTable().Add("Protein IDs:id, iBAQ {}:*, LFQ intensity {}:signal");
        file.IsRead(Read(file.Text, new() { Measure = "ibaq" }));
        Assert.Equal(LabTable.Samples[1..], Read(file.Text, new() { Ignore = ["ctrl_1"] }).SampleIds);
        Assert.Equal(LabTable.Samples, Read(file.Text, new() { SamplesIn = SamplesIn.Rows }).Variables.Select(variable => variable.Name));
        Refused(file.Text, "There are: iBAQ, LFQ intensity", new() { Measure = "area" });
        Refused(new LabTable().Add("gene:id, {}:*").Text, "do not have several measures", new() { Measure = "area" });
    }

    [Fact]
    public void Two_channels_with_no_beta_value_are_a_guess()
    {
        var file = new LabTable().Add("ID_REF:id, {} Unmethylated Signal:* && {} Methylated Signal:signal && {} Detection Pval:p");
        Read(file.Text).Warnings.Says("--measure picks another: 'Methylated Signal'");
    }

    [Theory]
    [InlineData("gene:id, {}_count:whole, {}_fpkm:*, late_1_fpkm:*")]
    [InlineData("gene:id, WT_count_1:whole, WT_count_2:whole, KO_count_1:whole, KO_count_2:whole, WT_fpkm_1:*, WT_fpkm_2:*, "
        + "KO_fpkm_1:*, KO_fpkm_2:*")]
    public void No_sample_is_lost_to_an_uneven_block(string columns)
    {
        var file = new LabTable().Add(columns);
        file.IsRead(Read(file.Text));
    }

    [Fact]
    public void Totals_of_reporter_channels_over_experiments_are_not_samples()
    {
        string[] channels = ["1", "2", "3", "1 a", "2 a", "3 a", "1 b", "2 b", "3 b"];
        var file = new LabTable().Add("Protein IDs:id, Peptides a:small, Peptides b:small, Intensity a:signal, Intensity b:signal");
        foreach (var (index, channel) in channels.Index())
        {
            var share = index < 3 ? 5 : index < 6 ? 2 : 3;
            file.Add($"Reporter intensity corrected {channel}", row => share * (1000 + (row * row) + (index % 3)));
        }

        var table = Read(file.Add("Reporter intensity {}:signal, Reporter intensity count {}:small", channels).Text);
        Assert.Equal(channels[3..], table.SampleIds);
    }

    [Theory]
    [InlineData("raw_count:* && scaled_estimate:p && transcript_id:id")]
    [InlineData("Beta_value:*beta && Gene_Symbol:symbol && Chromosome:few && Genomic_Coordinate:whole")]
    [InlineData("raw_counts:whole && median_length_normalized:less && RPKM:*")]
    public void A_second_header_row_names_the_measures(string measures)
    {
        var file = new LabTable().Add("Composite Element REF:id").Add(string.Join(", ", LabTable.Samples.Select(_ => measures)));
        var count = measures.Split("&&").Length;
        foreach (var isMerged in new[] { false, true })
        {
            var samples = LabTable.Samples.SelectMany(sample => Enumerable.Repeat(isMerged ? "" : sample, count - 1).Prepend(sample));
            var table = Read($"Hybridization REF\t{string.Join('\t', samples)}\n{file.Text}");
            file.IsRead(table);
            Assert.Equal(LabTable.Samples, table.SampleIds);
        }
    }

    [Fact]
    public void Progenesis_has_the_measures_and_the_groups_above_the_header()
    {
        var file = new LabTable().Add("Compound:id, Neutral mass (Da):empty, m/z:real, Charge:few, Retention time (min):real, Anova (p):p, "
            + "Max Fold Change:=Infinity, Highest Mean:word, Maximum Abundance:signal, Minimum CV%:real, {}:*, {}:signal, Score:real");
        var table = Read(",,,,,,,,,,Normalised abundance,,,,,,Raw abundance,,,,,,\n,,,,,,,,,,C,,,D,,,C,,,D,,,\n" + file.Join(','));
        file.IsRead(table);
        Assert.Equal(LabTable.Samples, table.SampleIds);
        Assert.Equal("group: C C C D D D", table.SpeltLabels());
    }

    [Fact]
    public void Rows_of_facts_above_the_header_become_annotations()
    {
        var file = new LabTable().Add("Alignment ID:number, Average Rt(min):real, Average Mz:real, Metabolite name:word, Fill %:p, "
            + "MS/MS spectrum:text, {}:*, C:signal, D:signal, C:less, D:less");
        var table = Read(",,,,,Class,C,C,C,D,D,D,NA,NA,NA,NA\n,,,,,Injection order,3,1,5,2,4,6,NA,NA,NA,NA\n"
            + ",,,,,Batch ID,1,1,1,1,1,1,Average,Average,Stdev,Stdev\n" + file.Join(','));
        file.IsRead(table);
        Assert.Equal("Class: C C C D D D | Injection order: 3 1 5 2 4 6", table.SpeltLabels());
    }

    [Fact]
    public void Decoys_and_contaminants_go_and_symbols_stay()
    {
        var file = new LabTable().Add(LabExports.MaxQuant)
            .Add("Reverse", row => row < 2 ? "+" : "").Add("Potential contaminant", row => row is >= 2 and < 5 ? "+" : "");
        var table = Read(file.Text);
        file.IsRead(table, skippedRows: 5);
        table.Notes.Says("2 decoys (marked in 'Reverse') and 3 contaminants");
        Assert.Equal(("P10035", "FAK5"), (table.Variables[0].Name, table.Variables[0].Symbol));
        Assert.Equal(78, Read(file.Text, new() { Ignore = ["Potential contaminant"] }).VariableCount);

        file = new LabTable().Add("Protein", row => row < 3 ? $"contam_sp|P0{row}" : $"sp|Q{row}").Add("{} Intensity:*");
        file.IsRead(Read(file.Text), skippedRows: 3);
    }

    [Theory]
    [InlineData("M#T9", 60, "Dose Order Batch")]
    [InlineData("x#", 10, "Dosis Folge Label")]
    [InlineData("*", 60, "Group Injection Batch")]
    [InlineData("*", 40, "Futter Injection Stall")]
    public void Numbers_about_the_samples_become_annotations_either_way_round(string pattern, int variables, string facts)
    {
        var names = facts.Split(' ');
        var file = new LabTable(height: 24).Add("Sample", row => $"mouse_{row}")
            .Add(names[2], row => 1 + (row / 12)).Add(names[0], row => 5 * (row % 3)).Add(names[1], row => 1 + (7 * row % 24));
        for (var j = 0; j < variables; j++)
        {
            var scale = Math.Pow(2, 8 + (j % 9));
            var name = pattern.Replace("#", $"{100 + j}", StringComparison.Ordinal)
                .Replace("*", $"{file.Random.GetString("bcdfglmnoae", 5)}ine", StringComparison.Ordinal);
            file.Add(name, _ => Math.Round(scale * (1 + file.Random.NextDouble()), 2));
        }

        foreach (var table in new[] { Read(file.Text), Read(file.Join(',', transposed: true)) })
        {
            Assert.Equal((24, variables), (table.SampleCount, table.VariableCount));
            Assert.Equal(names.Order(), table.Annotations.Select(annotation => annotation.Name).Order());
        }

        var typed = new Dictionary<string, VariableType> { [names[0]] = VariableType.Continuous };
        Assert.Equal(variables + 1, Read(file.Text, new() { Types = typed }).VariableCount);
    }

    [Fact]
    public void Rows_of_numbers_about_the_variables_are_not_samples()
    {
        var file = new LabTable().Add("sample:peak, m/z:sorted, RT:real, {}:*");
        file.IsRead(Read(file.Join(',', transposed: true)));
    }

    [Fact]
    public void Coded_classes_beside_a_few_variables_are_a_label_in_a_row_and_a_warning_in_a_column()
    {
        var file = new LabTable(height: 8).Add("Sample", row => $"mouse_{row}").Add("Label", row => row % 2).Add("urea:real, serine:real");
        Assert.Equal("Label: 0 1 0 1 0 1 0 1", Read(file.Join(',', transposed: true)).SpeltLabels());
        Read(file.Text).Warnings.Says("were read as variables: Label");
    }

    [Fact]
    public void Different_measurements_of_one_sample_are_all_variables()
    {
        var file = new LabTable().Add("id:id, age:small, dose:few");
        foreach (var part in new[] { "mean", "se", "worst" })
        {
            file.Add($"radius_{part}:real, area_{part}:signal, smoothness_{part}:p, perimeter_{part}:whole");
        }

        Assert.Equal((80, 14), (Read(file.Text).SampleCount, Read(file.Text).VariableCount));
    }

    [Theory]
    [InlineData("intensities", true)]
    [InlineData("logged intensities", true)]
    [InlineData("counts", false)]
    [InlineData("logged counts", false)]
    [InlineData("counts per million", false)]
    [InlineData("logged counts per million", false)]
    public void Zero_is_missing_only_where_it_lies_alone_under_a_gap(string kind, bool isMissing)
    {
        var file = new LabTable(height: 200).Add("gene:id");
        foreach (var sample in LabTable.Samples)
        {
            var depth = 200 + (100 * file.Random.NextDouble());
            file.Add(sample, _ =>
            {
                var size = Math.Pow(2, 7 * file.Random.NextDouble());
                var value = file.Random.Next(4) == 0 ? 0
                    : kind.Contains("intens", StringComparison.Ordinal) ? 1e5 * size
                    : Math.Floor(size) * (kind.Contains("million", StringComparison.Ordinal) ? depth : 1);
                return kind.StartsWith("logged", StringComparison.Ordinal) ? Math.Log2(1 + value) : value;
            });
        }

        var table = Read(file.Text);
        Assert.Equal((isMissing, !isMissing), (table.Cells.Contains(double.NaN), table.Cells.Contains(0)));
        Assert.Equal(isMissing, table.Warnings.Any(warning => warning.Contains("--missing-value none", StringComparison.Ordinal)));
        Assert.DoesNotContain(double.NaN, Read(file.Text, new() { MissingValue = "none" }).Cells);
        Assert.DoesNotContain(0, Read(file.Text, new() { MissingValue = "0" }).Cells);
    }

    [Fact]
    public void A_missing_value_may_be_a_word_and_spares_the_labels()
    {
        Assert.Equal("g1 g2 | A: NA NA | B: 2 NA",
            Read("gene,A,B\ng1,Filtered,2\ng2,filtered,Filtered\n", new() { MissingValue = "Filtered" }).Spelt());
        var table = Read("id,ill,x\ns1,0,0\ns2,1,2.5\n", new() { MissingValue = "0", Labels = ["ill"] });
        Assert.Equal(("x | s1: NA | s2: 2.5", "ill: 0 1"), (table.Spelt(), table.SpeltLabels()));
    }
}
