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

    /// <summary>The most tiles that the variables are cut into, since each has its own tallies and scores.</summary>
    public const int MostTiles = 32;

    public readonly SparseHyperparameters Prior;
    public readonly int Samples, Variables, MostClusters, Workers;

    /// <summary>The variables are cut into so many tiles of this width, and each tile has a group of workers.</summary>
    public readonly int Tiles, TileWidth;

    /// <summary>The numbers of variables and of samples, padded to whole lanes.</summary>
    public readonly int Width, Height;

    /// <summary>3, or 4 with variance shifts.</summary>
    public readonly int Kinds;

    /// <summary>The room for atoms in each row.</summary>
    public readonly int Slots;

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
    /// Scratch: cluster sizes, the move in hand, and each sample's side in it and in its guide, with the guide's log odds.
    /// </summary>
    public readonly int Sizes, Move, Sides, GuideSides, SideLogOdds;

    /// <summary>Scratch: the hyperplane that guides a split; a uniform for each variable.</summary>
    public readonly int Direction, Midpoint, Uniforms;

    /// <summary>Scratch: how many atoms of the baseline means come before the tail, and next to it the weight of the tail.</summary>
    public readonly int MeanHead;

    /// <summary>Scratch in which each worker has a column of its own: see <see cref="Share.Column"/>.</summary>
    public readonly int Cumulative, TrialCodes, TrialValues;

    private readonly int values, codes, sums, statistics, measures, tallies, active, chances, leads, scores, partials;

    /// <param name="prior">In the kernel's units.</param>
    /// <param name="samples">n.</param>
    /// <param name="variables">p.</param>
    /// <param name="mostClusters">The most clusters that there may be.</param>
    /// <param name="varianceShifts">Whether clusters shift variances too.</param>
    /// <param name="workers">The size of a group.</param>
    /// <param name="tileWidth">A multiple of 32; by default one tile has all the variables.</param>
    public SparseLayout(
        SparseHyperparameters prior, int samples, int variables, int mostClusters, bool varianceShifts, int workers, int? tileWidth = null)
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
        TileWidth = tileWidth ?? Width;
        Tiles = (Width + TileWidth - 1) / TileWidth;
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

        var columns = Tiles * Lane.Pad(workers);
        sums = state.Take(3L * (mostClusters + 4) * Width);
        statistics = state.Take(2L * Math.Max(mostClusters, 2) * Width);
        measures = state.Take(rows * Slots * Atom.Fields);
        tallies = state.Take((long)mostClusters * Tiles * Slots * Tally.Fields);
        active = state.Take(2L * Width);
        chances = state.Take(2L * Width);
        leads = state.Take(2L * Width);
        scores = state.Take((Tiles + 1L) * mostClusters * Height);
        partials = state.Take(Partial.Count * (Tiles + 2));
        Sizes = state.Take(mostClusters + 2);
        Move = state.Take(Plan.Fields);
        Sides = state.Take(samples);
        GuideSides = state.Take(samples);
        SideLogOdds = state.Take(samples);
        Direction = state.Take(Width);
        Midpoint = state.Take(Width);
        Uniforms = state.Take(Width + 32);
        MeanHead = state.Take(2);
        Cumulative = state.Take(Slots * columns);
        TrialCodes = state.Take((mostClusters + 3) * columns);
        TrialValues = state.Take(mostClusters * columns);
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
    /// After the most clusters come the two that a move proposes, and the two sides of its guide.
    /// </summary>
    [MethodImpl(Inline)]
    public int Sums(int cluster) => sums + (3 * cluster * Width);

    /// <summary>
    /// Each variable's <see cref="Statistic{T}.Weight"/>, and <see cref="Width"/> further on its total: in each cluster for the kind under
    /// update, or in the present (0) and the proposed (1) cluster of a move.
    /// </summary>
    [MethodImpl(Inline)]
    public int Statistics(int place) => statistics + (2 * place * Width);

    [MethodImpl(Inline)]
    public int Measure(int row) => measures + (row * Slots * Atom.Fields);

    /// <summary>For the kind under update, what one tile's variables add to the tallies of a cluster's atoms.</summary>
    [MethodImpl(Inline)]
    public int Tallies(int cluster, int tile) => tallies + (((cluster * Tiles) + tile) * Slots * Tally.Fields);

    /// <summary>Each tile's share of a <see cref="Partial"/> sum.</summary>
    [MethodImpl(Inline)]
    public int Partials(int sum) => partials + (sum * (Tiles + 2));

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
    /// One tile's share of each sample's log likelihood ratio in a cluster. After the last tile come the ratios, tempered and scaled.
    /// </summary>
    [MethodImpl(Inline)]
    public int Scores(int cluster, int tile) => scores + (((cluster * (Tiles + 1)) + tile) * Height);
}

/// <summary>The fields of one atom of a random measure.</summary>
internal static class Atom
{
    public const int Value = 0, LogValue = 1, LogWeight = 2, Fields = 3;
}

/// <summary>The fields of the variables that share an atom: how many, and their summed statistics.</summary>
internal static class Tally
{
    public const int Count = 0, Weight = 1, Total = 2, Fields = 3;
}

/// <summary>Sums over the variables, which each tile adds up for itself.</summary>
internal static class Partial
{
    /// <summary>The log weights of a move's proposed shifts less those of the present ones. The two seatings follow the tiles.</summary>
    public const int LogRatio = 0;

    public const int PresentScore = 1, ProposedScore = 2, LogLikelihood = 3, LogPrior = 4, Count = 5;
}
