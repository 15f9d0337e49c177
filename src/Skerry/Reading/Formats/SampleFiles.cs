namespace Skerry.Reading;

/// <summary>Joins one file for each sample, as HTSeq, STAR, featureCounts, Salmon, kallisto and RSEM write them, by the ids.</summary>
internal sealed class SampleFiles(IReadOnlyList<string> paths, ReadOptions options, ReadLog log, CancellationToken cancellation)
{
    private static readonly string[] StarColumns = ["unstranded", "forward", "reverse"];

    private readonly List<string> ids = [];
    private readonly List<string> symbols = [];
    private readonly Dictionary<(string Id, int Repeat), int> placeOfId = [];
    private readonly List<string> incomplete = [];

    /// <param name="sampleNames">By default they are taken from the paths.</param>
    public Layout Read(List<string>? sampleNames = null)
    {
        var first = Parse(paths[0]);
        var id = options.IdColumn is not { } asked ? 0
            : Names.Find(first.Header, asked) is [var found, ..] ? found
            : throw SkerryException.Input($"--id: {paths[0]} has no column {ReadLog.Quote(asked)}.");
        var value = ChooseValue(first, id);
        var symbol = Enumerable.Range(0, first.Width)
            .FirstOrDefault(column => column != id && Names.Key(first.Header[column]) is "genename" or "symbol" or "genesymbol", -1);
        List<string> leading = symbol < 0 ? [first.Header[id]] : [first.Header[id], first.Header[symbol]];
        var matrix = new SampleColumns(leading, sampleNames ?? SampleNames.Of(paths), variables: 0);
        var heights = new List<int>();
        foreach (var (sample, path) in paths.Index())
        {
            var grid = sample == 0 ? first : Parse(path);
            RequireLike(first, grid, path, value);
            var places = Places(grid, id, symbol, path);
            matrix.Extend(ids.Count);
            for (var row = 0; row < grid.Height; row++)
            {
                matrix.Set(sample, places[row], Value(grid, row, value, path));
            }

            heights.Add(grid.Height);
        }

        incomplete.AddRange(paths.Where((_, sample) => heights[sample] < ids.Count));
        FillAbsent(matrix);
        var joined = matrix.ToGrid((variable, column) => column == 0 ? ids[variable] : symbols[variable]);
        return SampleColumns.Layout($"{Text.Count(paths.Count, "file")}, one for each sample", joined, leading.Count);
    }

    private static double Value(Grid grid, int row, int column, string path)
    {
        try
        {
            return SampleColumns.Value(grid, row, column);
        }
        catch (SkerryException failure)
        {
            throw SkerryException.Input($"{path}: {failure.Message}", failure);
        }
    }

    /// <summary>The column of values may be headed by the sample's name, as featureCounts has it.</summary>
    private void RequireLike(Grid first, Grid other, string path, int value)
    {
        var isMeasure = MeasureWords.HasOnlyKnownWords(first.Header[value]);
        bool Differs(int column) => (column != value || isMeasure) && other.Header[column] != first.Header[column];
        if (other.Height == 0 || other.Width != first.Width || Enumerable.Range(0, first.Width).Any(Differs))
        {
            throw SkerryException.Input($"{path} has {(other.Height == 0 ? "no rows" : $"other columns than {paths[0]}")}. "
                + "Several files are read as one sample each, and must all come from the same program.");
        }
    }

    private Grid Parse(string path) => InputFile.Read(path, stream =>
    {
        var own = new ReadLog();
        var records = InputFile.Records(stream, options.Sheet, own, cancellation);
        var grid = PlainTable.ReadCells(records, Delimiters.Choose(records), "", options).Grid;
        own.Warnings.FindAll(warning => warning != PlainTable.NoHeader).ForEach(log.Warn);
        return grid;
    });

    private int ChooseValue(Grid grid, int id)
    {
        var numeric = Enumerable.Range(0, grid.Width)
            .Where(column => column != id && grid.NumbersInColumn(column) > grid.WordsInColumn[column]
                && !Names.DescribesGenes(grid.Header[column])).ToList();
        if (numeric.Count == 0)
        {
            throw SkerryException.Input($"{paths[0]} has no column of numbers beside its ids.");
        }

        var isStar = numeric is [1, 2, 3] && grid.Spelling(0, 0) == "N_unmapped";
        var names = numeric.ConvertAll(column => isStar ? StarColumns[column - 1]
            : grid.Header[column].Length > 0 ? grid.Header[column] : Text.Invariant($"V{column + 1}"));
        var taken = options.Measure is { } wanted ? Measure.Find(names, wanted)
            : isStar ? Strand(grid)
            : names.IndexOf(Measure.Best(names.Select(name => new Measure(name, []) { Kind = CellKind.Real })).Name);
        if (names.Count > 1 && options.Measure is null && !isStar && MeasureWords.Rank(names[taken]) <= MeasureRank.Unknown
            && names.Count(name => MeasureWords.Rank(name) == MeasureWords.Rank(names[taken])) > 1)
        {
            throw SkerryException.Input($"Several files are read as one sample each, but {paths[0]} has several columns of numbers: "
                + $"{Text.List(names, 12)}. --measure picks one.");
        }

        if (names.Count > 1)
        {
            log.Note(Measure.Announce(names[taken], [.. names.Where((_, other) => other != taken)]));
        }

        return numeric[taken];
    }

    /// <summary>In a stranded library nearly all reads fall on one strand, whose counts are then the right ones.</summary>
    private static int Strand(Grid grid)
    {
        double Reads(int column) => Enumerable.Range(0, grid.Height)
            .Where(row => !grid.Spelling(row, 0).StartsWith("N_", StringComparison.Ordinal) && double.IsFinite(grid[row, column]))
            .Sum(row => grid[row, column]);
        var forward = Reads(2);
        var reverse = Reads(3);
        return forward > 4 * reverse ? 1 : reverse > 4 * forward ? 2 : 0;
    }

    /// <summary>Each row's place among the variables. The second row with some id goes with the second of the other files.</summary>
    private int[] Places(Grid grid, int id, int symbol, string path)
    {
        var known = ids.Count;
        var places = new int[grid.Height];
        var repeats = new Dictionary<string, int>();
        for (var row = 0; row < grid.Height; row++)
        {
            var name = grid.Spelling(row, id);
            var repeat = repeats[name] = repeats.GetValueOrDefault(name) + 1;
            if (!placeOfId.TryGetValue((name, repeat), out places[row]))
            {
                places[row] = placeOfId[(name, repeat)] = ids.Count;
                ids.Add(name);
                symbols.Add(symbol < 0 ? "" : grid.Spelling(row, symbol));
            }
        }

        // Tallies such as __no_feature are common to the files of any species.
        var shared = places.Count(place => place < known);
        return known == 0 || 10 * shared >= Math.Min(known, grid.Height)
            ? places
            : throw SkerryException.Input($"{path} has hardly an id in common with {paths[0]}. Were they counted against the same genes?");
    }

    /// <summary>A program that writes zeros leaves no row out, so there an absent row is a loss.</summary>
    private void FillAbsent(SampleColumns matrix)
    {
        if (incomplete.Count > 0)
        {
            var isZero = matrix.HoldsCounts && !matrix.HoldsZero;
            var absent = matrix.FillAbsent(isZero ? 0 : double.NaN);
            log.Warn($"Some files lack ids that others have, and {Text.Count(absent, "cell")} became "
                + $"{(isZero ? "zero, since the files list no zero counts" : "missing")}: {Text.List(incomplete, 3)}.");
        }
    }
}
