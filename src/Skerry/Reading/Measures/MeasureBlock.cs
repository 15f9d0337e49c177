namespace Skerry.Reading;

/// <summary>A table's several measures for each sample. It keeps the columns of one, and renames them after their samples.</summary>
internal sealed class MeasureBlock
{
    private readonly Layout layout;
    private readonly List<Measure> measures;
    private readonly Profiles profiles;

    private MeasureBlock(Layout layout, List<Measure> measures)
    {
        this.layout = layout;
        this.measures = measures;
        profiles = Profiles.OfColumns(layout.Grid);
        var best = Measure.Best(measures);
        Signal = best.Columns;
        SignalName = best.Name;
        IsAssay = best.Rank >= MeasureRank.Unknown && Profile.ShareOneScale(profiles.Some([.. best.Columns.Values]));
    }

    /// <summary>The columns of the measure that is taken by default.</summary>
    public OrderedDictionary<string, int> Signal { get; }

    public string SignalName { get; }

    /// <summary>Whether those columns hold an amount on one scale, as samples do and a cell's radius and area do not.</summary>
    public bool IsAssay { get; }

    public static MeasureBlock? Find(Layout layout)
    {
        var columns = Layout.Where(layout.Columns, Role.Data);
        var mayHave = columns.Count >= 4 && Glance.MayHaveMeasures(layout.Grid, columns);
        return mayHave && new MeasureFinder(layout.Grid, columns).Find() is { } measures ? new(layout, measures) : null;
    }

    /// <summary>The columns of one sample, for <c>--ignore</c>.</summary>
    public List<int> ColumnsOf(string sample) =>
        [.. measures.SelectMany(measure => measure.Columns).Where(member => member.Key == sample).Select(member => member.Value)];

    /// <summary>With samples in rows, "x area" and "x height" may both be wanted.</summary>
    public void WarnOfKept(ReadLog log)
    {
        if (Measure.Best(measures).Rank >= MeasureRank.Counts && Signal.Count >= 5)
        {
            log.Warn($"Each variable has several measures, and all were read: {Text.List(Titles(measures), 12)}. --measure keeps one.");
        }
    }

    /// <param name="wanted">The user's choice, if there is one.</param>
    /// <param name="columnNames">Is given the samples' names.</param>
    /// <param name="log">Is told what was taken and what was left.</param>
    public void Choose(string? wanted, string[] columnNames, ReadLog log)
    {
        var offered = measures.FindAll(measure => measure.Columns.Values.Any(IsData));
        if (offered.Count == 0 || (offered.Count == 1 && wanted is null))
        {
            return;
        }

        var taken = wanted is null ? Measure.Best(offered) : offered[Measure.Find(Titles(offered), wanted)];
        var inBlock = measures.SelectMany(measure => measure.Columns.Values).ToHashSet();
        var outside = Layout.Where(layout.Columns, Role.Data).FindAll(column => !inBlock.Contains(column));
        var rivals = outside.FindAll(column => CouldBeSample(column, taken));
        if (wanted is null && !taken.IsBare && rivals.Count >= (taken.Rank <= MeasureRank.Statistic ? 2 : taken.Columns.Count))
        {
            List<int> dropped = [.. inBlock.Where(IsData).Order()];
            dropped.ForEach(column => layout.Columns[column] = Role.Skipped);
            log.Warn("Columns that sum up or compare the samples are left out: "
                + $"{Text.List(dropped.ConvertAll(column => columnNames[column]), 12)}. --measure takes them in place of the samples.");
            return;
        }

        if (wanted is null && taken.Rank == MeasureRank.Bookkeeping)
        {
            return;
        }

        inBlock.ExceptWith(taken.Columns.Values);
        foreach (var column in inBlock.Where(IsData))
        {
            layout.Columns[column] = Role.Skipped;
        }

        Report(taken, offered, isAsked: wanted is not null, log);
        if (!taken.IsBare)
        {
            outside.ForEach(column => layout.Columns[column] = Role.Label);
            WarnOfRivals(rivals.ConvertAll(column => columnNames[column]), taken, log);
            SkipTotals(taken, log);
            layout.ColumnsAreSettled = true;
            foreach (var (sample, column) in taken.Columns)
            {
                columnNames[column] = sample;
            }
        }
    }

    private static List<string> Titles(List<Measure> some) => some.ConvertAll(measure => measure.Title);

    private static void Report(Measure taken, List<Measure> offered, bool isAsked, ReadLog log)
    {
        var others = offered.FindAll(other => !ReferenceEquals(other, taken));
        var isGuess = taken.Rank <= MeasureRank.Unknown || others.Exists(other =>
            other.Rank == taken.Rank && MeasureWords.WordCount(other.Name) == MeasureWords.WordCount(taken.Name));
        var report = others.Count > 0 ? Measure.Announce(taken.Title, Titles(others)) : $"{ReadLog.Quote(taken.Title)} was taken.";
        (isGuess && !isAsked ? log.Warn : (Action<string>)log.Note)(report);
    }

    private static void WarnOfRivals(List<string> rivals, Measure taken, ReadLog log)
    {
        if (rivals.Count > 0)
        {
            log.Warn($"Columns whose values look like a sample's are left out, since their headings lack {ReadLog.Quote(taken.Name)}: "
                + $"{Text.List(rivals, 12)}. If one is a sample, rename it.");
        }
    }

    private bool IsData(int column) => layout.Columns[column] == Role.Data;

    private bool CouldBeSample(int column, Measure taken)
    {
        var heading = layout.Grid.Header[column];
        if (layout.Grid.NumbersInColumn(column) <= layout.Grid.WordsInColumn[column] || FactWords.MayDescribeVariables(heading))
        {
            return false;
        }

        if (taken.Rank <= MeasureRank.Statistic)
        {
            return true;
        }

        return MeasureWords.Meaning(heading).Length == 0 && profiles.Some([.. taken.Columns.Values], 3).Exists(
            sample => Math.Abs(sample.Level - profiles[column].Level) < 1
                && Profile.Correlation(sample.Ranks, profiles[column].Ranks) > 0.5);
    }

    /// <summary>MaxQuant writes a reporter channel's total over the experiments, "1", before "1 first" and "1 second".</summary>
    private void SkipTotals(Measure taken, ReadLog log)
    {
        var parts = taken.Columns
            .SelectMany(member => HeadingFamilies.Cuts(member.Key).Select(cut => (Whole: cut.Left, Column: member.Value)))
            .Where(part => taken.Columns.ContainsKey(part.Whole))
            .ToLookup(part => part.Whole, part => part.Column);
        var totals = parts.Where(
            whole => Profile.IsSumOf(profiles[taken.Columns[whole.Key]], [.. whole.Select(column => profiles[column])]))
            .Select(whole => whole.Key).ToList();
        totals.ForEach(total => layout.Columns[taken.Columns[total]] = Role.Skipped);
        if (totals.Count > 0)
        {
            log.Note($"Columns that are the sums of others are left out: {Text.List(totals)}.");
        }
    }
}
