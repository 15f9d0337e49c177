namespace Skerry.Reading;

/// <summary>One of the several things that a file gives for each sample.</summary>
/// <param name="Name">The part that its headings share; empty where the headings are the samples' names alone.</param>
/// <param name="Columns">The column of each sample, by the sample's name.</param>
internal sealed record Measure(string Name, OrderedDictionary<string, int> Columns)
{
    /// <summary>What <c>--measure</c> and messages call a measure that has no name.</summary>
    private const string Unnamed = "unnamed";

    public bool IsBare => Name.Length == 0;

    public string Title => IsBare ? Unnamed : Name;

    /// <summary>What most of its columns hold.</summary>
    public CellKind Kind { get; init; }

    /// <summary>Words are never the signal, and numbers from 0 to 1 under a name that says nothing are most often p-values.</summary>
    public MeasureRank Rank => Kind is CellKind.Words or CellKind.Empty ? MeasureRank.Bookkeeping
        : IsBare ? MeasureRank.Signal
        : MeasureWords.Rank(Name) is var named && named == MeasureRank.Unknown && Kind == CellKind.Probabilities ? MeasureRank.Bookkeeping
        : named;

    /// <summary>Of two with one rank, "Intensity" comes before "Unique Intensity", and measured values before tallies.</summary>
    public static Measure Best(IEnumerable<Measure> measures) => measures
        .OrderByDescending(measure => measure.Rank)
        .ThenBy(measure => measure.Rank == MeasureRank.Unknown && measure.Kind == CellKind.Whole)
        .ThenBy(measure => MeasureWords.WordCount(measure.Name))
        .First();

    /// <summary>The position of the name that <c>--measure</c> gives, whatever its case and punctuation.</summary>
    public static int Find(IReadOnlyList<string> names, string wanted) =>
        Names.Find(names, wanted) is [var found, ..] ? found
        : Names.Find([.. names.Select(Names.Key)], Names.Key(wanted)) is [var alike, ..] ? alike
        : throw SkerryException.Input($"--measure: there is no measure {ReadLog.Quote(wanted)}. There are: {Text.List([.. names], 20)}.");

    /// <summary>The note that says what was taken.</summary>
    public static string Announce(string taken, IReadOnlyCollection<string> others) =>
        $"Each sample has several measures, and {ReadLog.Quote(taken)} was taken. "
        + $"--measure picks another: {Text.List([.. others.Select(ReadLog.Quote)], 15)}.";
}
