namespace Skerry.Kernels.Sparse;

/// <summary>
/// The sizes and priors of a sparse mixture, and where everything lies in its buffers. Each Dirichlet process over the variables has a
/// row: the two baselines, then for each kind of shift one row a cluster and two more for the clusters that a move proposes.
/// </summary>
internal readonly struct SparseLayout
{
    /// <summary>Stands in the data for a missing cell, and for padding.</summary>
    public const double Missing = 1e300;

    /// <summary>The most atoms that one random measure can have.</summary>
    public const int MostAtoms = 512;

    public readonly SparseHyperparameters Prior;
    public readonly int Samples, Variables, MostClusters, Workers;

    /// <summary>The numbers of variables and of samples, padded to whole lanes.</summary>
    public readonly int Width, Height;

    /// <summary>3, or 4 with variance shifts.</summary>
    public readonly int Kinds;

    /// <summary>The room for atoms in each row, and how many workers share the tally of one.</summary>
    public readonly int Slots, Chunks;

    /// <summary>In the data: each column's mean, and the cells less those means, sample by sample and variable by variable.</summary>
    public readonly int Centers, BySample, ByVariable, DataLength;

    /// <summary>
    /// In the data: each variable's c, and <see cref="Width"/> further on its d. Padding has 0 and 1, and so is never shifted.
    /// </summary>
    public readonly int Propensities;

    /// <summary>Single numbers: K, tau, 1 / eta^2, and whether a measure ran out of room in this sweep.</summary>
    public readonly int Clusters, Tau, ShiftPrecision, Truncated;

    /// <summary>For each kind: alpha, beta, gamma or kappa; and how many atoms are in use.</summary>
    public readonly int Concentrations, AtomsInUse;

    public readonly int Labels, AtomCounts, DrawLength, SavedLength, StateLength;

    /// <summary>
    /// Scratch: cluster sizes, three sums for each worker, the move in hand, and the side and score of each sample in it.
    /// </summary>
    public readonly int Sizes, Partials, Move, Sides, SideLogOdds;

    /// <summary>Scratch: the hyperplane that guides a split.</summary>
    public readonly int Direction, Midpoint;

    /// <summary>Scratch that belongs to one worker: entry k is <see cref="Pitch"/> further on than entry k - 1.</summary>
    public readonly int Cumulative, TrialCodes, TrialValues, Pitch;

    private readonly int values, codes, sums, evidence, measures, tallies, summaries, active, chances, leads, scores;

    public SparseLayout(SparseHyperparameters prior, int samples, int variables, int mostClusters, bool varianceShifts, int workers)
    {
        Prior = prior;
        Samples = samples;
        Variables = variables;
        MostClusters = mostClusters;
        Workers = workers;
        Width = Lane.Pad(variables);
        Height = Lane.Pad(samples);
        Kinds = varianceShifts ? 4 : 3;
        Slots = Math.Min(Width + 256, MostAtoms);
        Chunks = Math.Min(workers, 16);
        Pitch = Lane.Pad(workers);
        var rows = 2 + ((Kinds - 2) * (mostClusters + 2L));

        var data = new Layout();
        Propensities = data.Take(2L * Width);
        Centers = data.Take(Width);
        BySample = data.Take((samples + 1L) * Width);
        ByVariable = data.Take((long)variables * Height);
        DataLength = data.Length;

        var state = Replica.NewLayout();
        Clusters = state.Take(4);
        Tau = Clusters + 1;
        ShiftPrecision = Clusters + 2;
        Truncated = Clusters + 3;
        Concentrations = state.Take(4);
        AtomsInUse = state.Take(4);
        Labels = state.Take(samples);
        values = state.Take(rows * Width);
        DrawLength = state.Length;
        codes = state.Take(rows * Width);
        AtomCounts = state.Take(rows);
        SavedLength = state.Length;

        sums = state.Take(3L * (mostClusters + 2) * Width);
        evidence = state.Take(2 * rows * Width);
        measures = state.Take(rows * Slots * Atom.Fields);
        tallies = state.Take(rows * Chunks * Slots * Tally.Fields);
        summaries = state.Take(rows * Summary.Fields);
        active = state.Take(2L * Width);
        chances = state.Take(2L * Width);
        leads = state.Take(2L * Width);
        scores = state.Take(2L * mostClusters * Height);
        Sizes = state.Take(mostClusters + 2);
        Partials = state.Take(3 * workers);
        Move = state.Take(Plan.Fields);
        Sides = state.Take(samples);
        SideLogOdds = state.Take(samples);
        Direction = state.Take(Width);
        Midpoint = state.Take(Width);
        Cumulative = state.Take(Slots * Pitch);
        TrialCodes = state.Take(mostClusters * Pitch);
        TrialValues = state.Take(mostClusters * Pitch);
        StateLength = state.Length;
    }

    [MethodImpl(Inline)]
    public int Row(int kind, int cluster) => kind < Kind.Shift ? kind : 2 + ((kind - Kind.Shift) * (MostClusters + 2)) + cluster;

    /// <summary>Each variable's value in a row.</summary>
    [MethodImpl(Inline)]
    public int Values(int row) => values + (row * Width);

    /// <summary>Each variable's atom in a row, or its <see cref="Code"/>.</summary>
    [MethodImpl(Inline)]
    public int Codes(int row) => codes + (row * Width);

    /// <summary>
    /// A cluster's counts of cells that are not missing; <see cref="Width"/> further on their sums, and then their squares.
    /// </summary>
    [MethodImpl(Inline)]
    public int Sums(int cluster) => sums + (3 * cluster * Width);

    /// <summary>Each variable's <see cref="Statistic{T}.Weight"/> in a row, and <see cref="Width"/> further on its total.</summary>
    [MethodImpl(Inline)]
    public int Statistics(int row) => evidence + (2 * row * Width);

    [MethodImpl(Inline)]
    public int Measure(int row) => measures + (row * Slots * Atom.Fields);

    [MethodImpl(Inline)]
    public int Tallies(int row, int chunk) => tallies + (((row * Chunks) + chunk) * Slots * Tally.Fields);

    [MethodImpl(Inline)]
    public int Summaries(int row) => summaries + (row * Summary.Fields);

    /// <summary>|Pi_j|: in how many clusters each variable is not <see cref="Code.Off"/>.</summary>
    [MethodImpl(Inline)]
    public int Active(int kind) => active + ((kind - Kind.Shift) * Width);

    /// <summary>The chance that each variable is not off, in the present (0) or the proposed (1) cluster of a move.</summary>
    [MethodImpl(Inline)]
    public int Chances(int proposed) => chances + (proposed * Width);

    /// <summary>Which variables lead the sequential proposal of the present (0) or the proposed (1) cluster.</summary>
    [MethodImpl(Inline)]
    public int Leads(int proposed) => leads + (proposed * Width);

    /// <summary>
    /// Each sample's log likelihood ratio in a cluster, and <see cref="Height"/> further on the ratio as tempered and scaled.
    /// </summary>
    [MethodImpl(Inline)]
    public int Scores(int cluster) => scores + (2 * cluster * Height);
}

/// <summary>The fields of one atom of a random measure.</summary>
internal static class Atom
{
    public const int Value = 0, LogValue = 1, LogWeight = 2, Fields = 3;
}

/// <summary>
/// The fields of the variables that share an atom: how many, their summed statistics, and two for the sequential proposal.
/// </summary>
internal static class Tally
{
    public const int Count = 0, Weight = 1, Total = 2, Label = 3, Odds = 4, Fields = 5;
}

/// <summary>The fields by which a row tells on the hyperparameters: its atoms in use, their squares, and its auxiliary variables.</summary>
internal static class Summary
{
    public const int Atoms = 0, Squares = 1, Shape = 2, Rate = 3, Truncated = 4, Fields = 5;
}
