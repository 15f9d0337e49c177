namespace Skerry.Kernels.Bcvs;

/// <summary>The choice of the informative factors and of their transformations, given the clusters.</summary>
internal static class Selection
{
    /// <summary>
    /// Lists the columns of each kind of block, and has them factorised. To weigh every anchor, both kinds get all the factors.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Arrange<TMemory>(in BcvsLayout at, TMemory state, bool everyFactor)
        where TMemory : struct, IMemory<TMemory>
    {
        int informative = 1, noise = 1;
        for (var f = 0; f < at.Factors; f++)
        {
            if (everyFactor || state[at.Included + f] > 0)
            {
                state[at.Informative + 1 + informative++] = f + 1;
            }

            if (everyFactor || state[at.Included + at.Factors - 1 - f] == 0)
            {
                state[at.Noise + 1 + noise++] = at.Factors - f;
            }
        }

        state[at.Informative] = informative;
        state[at.Noise] = noise;
        state[at.Stale] = 1;
        LabelScan.FindOpen(at, state);
    }

    /// <summary>Draws k from its full conditional. The pivots of one factorisation give the likelihood of every k.</summary>
    [MethodImpl(Hot)]
    public static void DrawAnchor<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var weights = state.From(at.AnchorWeights);
        SumAnchorGains(at, replica, weights);
        double running = 0;
        var largest = LaneMath.LogZero;
        double total = 0;
        for (var f = 0; f < at.Factors; f++)
        {
            running += replica.Beta * weights[f];
            weights[f] = running;
            largest = running > largest ? running : largest;
        }

        for (var f = 0; f < at.Factors; f += Lane.Width<T>())
        {
            var weight = T.IfLess(T.Sequence(f), at.Factors, LaneMath.Exp(T.Min(T.Load(ref weights[f]) - largest, 0.0)), 0.0);
            T.Store(weight, ref weights[f]);
            total += T.Sum(weight);
        }

        var left = total * replica.Random.Stream(Purpose.Anchor).Uniform();
        var chosen = 0;
        for (var f = 0; f < at.Factors; f++)
        {
            chosen += left > 0 ? 1 : 0;
            state[at.Included + f] = left > 0 ? 1.0 : 0.0;
            left -= weights[f];
        }

        state[at.Informative] = 1 + chosen;
        state[at.Noise] = 1 + at.Factors - chosen;
        for (var b = 0; b <= at.Components; b++)
        {
            if (at.InUse(state, b))
            {
                Triangle.Truncate(
                    at, state.From(at.BlockAt(b)), Triangle.Size(at, b, 1 + (b == at.Components ? at.Factors - chosen : chosen)));
            }
        }
    }

    /// <summary>Finds what a factor, as it stands and as proposed, would add to each block given the block's other factors.</summary>
    [MethodImpl(Hot)]
    public static void WeighFactor<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int factor)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var versions = Transformation.IsProposed(at, state, factor) ? 2 : 1;
        for (var b = replica.Team.Rank; b <= at.Components; b += replica.Team.Size)
        {
            for (var version = 0; version < versions && at.InUse(state, b); version++)
            {
                state[at.BlockAt(b) + BlockLayout.Gains + version] = GainOf<T, TMemory>(at, replica, b, factor + 1, version == 1);
            }
        }
    }

    /// <summary>
    /// A Metropolis step for the factor's transformation, with its role summed out where that is free; then a Gibbs step for its role.
    /// The proposal is the prior or is symmetric, so only the likelihood enters the ratio.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Revise<TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int factor)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var stream = replica.Random.Stream(Purpose.Revise, factor);
        var included = state[at.Included + factor];
        var free = at.Selection == SelectionRule.Free && state[at.Informative] - included > 1;
        var logOdds = LogOdds(at, replica, factor, 0, out var asNoise);
        double accepted = 0;
        if (Transformation.IsProposed(at, state, factor))
        {
            var proposedOdds = LogOdds(at, replica, factor, 1, out var proposedAsNoise);
            var roles = free ? Softplus(proposedOdds) - Softplus(logOdds) : included * (proposedOdds - logOdds);
            if (stream.Accept(proposedAsNoise - asNoise + roles))
            {
                logOdds = proposedOdds;
                accepted = 1;
                Transformation.Accept(at, state, factor);
            }
        }

        state[at.Accepted] = accepted;
        state[at.Stale] = 0;
        if (free)
        {
            state[at.Included + factor] = stream.Uniform() * (1 + LaneMath.Exp(logOdds > -700 ? -logOdds : 700)) < 1 ? 1.0 : 0.0;
        }

        if (accepted > 0 || state[at.Included + factor] != included)
        {
            Arrange(at, state, everyFactor: false);
        }
    }

    /// <summary>The tempered log odds that the factor is informative, and the tempered log likelihood that it brings as noise.</summary>
    [MethodImpl(Inline)]
    private static double LogOdds<TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int factor, int version, out double asNoise)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var inNoise = state[at.BlockAt(at.Components) + BlockLayout.Gains + version];
        double inClusters = 0;
        for (var j = 0; j < state[at.Reach]; j++)
        {
            inClusters += state[at.BlockAt(j) + BlockLayout.Gains + version];
        }

        asNoise = replica.Beta * (inNoise + state[at.Jacobians + (version * at.Factors) + factor]);
        return (replica.Beta * (inClusters - inNoise)) + at.InclusionLogOdds;
    }

    [MethodImpl(Hot)]
    private static double Softplus(double x) => LaneMath.Softplus<Scalar>(x).Value;

    /// <summary>For each factor, the change in the log likelihood when the anchor advances over it.</summary>
    [MethodImpl(Inline)]
    private static void SumAnchorGains<TMemory>(in BcvsLayout at, in Replica<TMemory> replica, TMemory gains)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var pivots = state.From(at.BlockAt(at.Components) + at.Block.LogPivots);
        var logDeterminant = pivots[0];
        for (var r = 1; r <= at.Factors; r++)
        {
            gains[at.Factors - r] = -Marginal.Gain(at, replica.Data, at.Samples, at.JointNoise * (r - 1), logDeterminant, pivots[r]);
            logDeterminant += at.JointNoise * pivots[r];
        }

        for (var j = 0; j < state[at.Reach]; j++)
        {
            var count = (int)state[at.BlockAt(j) + BlockLayout.Count];
            pivots = state.From(at.BlockAt(j) + at.Block.LogPivots);
            logDeterminant = pivots[0];
            for (var f = 0; f < at.Factors; f++)
            {
                gains[f] += Marginal.Gain(at, replica.Data, count, f, logDeterminant, pivots[f + 1]);
                logDeterminant += pivots[f + 1];
            }
        }
    }

    /// <summary>
    /// The column's pivot is its square less b' B^-1 b, where b holds its products with the block's other columns and B is their matrix.
    /// If the column is in the block, with P = A^-1, then B^-1 = P - P_f P_f' / P_ff and |B| = |A| P_ff.
    /// </summary>
    [MethodImpl(Inline)]
    private static double GainOf<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int b, int column, bool proposed)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var block = state.From(at.BlockAt(b));
        var vector = block.From(at.Block.Vector);
        var list = state.From(b == at.Components ? at.Noise : at.Informative);
        var size = Triangle.Size(at, b, (int)list[0]);
        var own = size;
        var products = at.BlockAt(b) + at.Block.Products;
        var scatter = at.ScatterAt(b);
        for (var r = 0; r < size; r++)
        {
            var other = (int)list[1 + r];
            own = other == column ? r : own;
            vector[r] = other == column ? 0 : state[proposed ? products + other : scatter + at.Pair(column, other)];
        }

        double explained = 0;
        double cross = 0;
        double diagonal = own < size ? 0.0 : 1.0;
        for (var r = 0; r < size; r++)
        {
            var row = block.From(at.Block.Rows + (r * at.Stride));
            var p = Triangle.RowTimes<T, TMemory>(row, vector, r);
            double w = own <= r ? row[own] : 0;
            var precision = block[at.Block.Precisions + r];
            explained += precision * p * p;
            cross += precision * p * w;
            diagonal += precision * w * w;
        }

        var pivot = at.Scale + state[proposed ? products + column : scatter + at.Pair(column, column)] - explained
            + (cross * cross / diagonal);
        var logDeterminant = block[BlockLayout.LogDeterminant] + (own < size ? LaneMath.Log(diagonal) : 0);
        var logPivot = LaneMath.Log(pivot > Triangle.Tiny ? pivot : Triangle.Tiny);
        return Marginal.Gain(at, replica.Data, (int)block[BlockLayout.Count], own < size ? size - 2 : size - 1, logDeterminant, logPivot);
    }
}
