namespace Skerry.Kernels.Bcvs;

/// <summary>
/// Step 1 of section 3.2: each sample's cluster in turn, from multivariate-t predictive densities. A member's density without itself
/// follows from its leverage, so nothing changes until a sample moves. A whole tile of samples is therefore scored and decided at
/// once, and after a move only the leverages of the two clusters concerned are corrected. The result is that of the plain scan.
/// </summary>
internal static class LabelScan
{
    [MethodImpl(Hot)]
    public static void DrawUniforms<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var i = replica.Team.First<T>(); i < at.Samples && at.Components > 1; i += replica.Team.Stride<T>())
        {
            T.Store(replica.Random.Uniform<T>(Purpose.Label, i), ref replica.State[at.Uniforms + i]);
        }
    }

    /// <summary>In a team, even half-steps score a tile and odd ones settle it. A lone worker does every tile in the first.</summary>
    [MethodImpl(Hot)]
    public static void Run<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int halfStep)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var team = replica.Team;
        var alone = at.Workers == 1;
        var tile = team.Stride<T>();
        var place = team.First<T>();
        var size = (int)replica.State[at.Informative];
        var start = (halfStep >> 1) * tile;
        for (var end = alone ? (1 - halfStep) * at.Samples : start + 1; start < end; start += tile)
        {
            var moves = true;
            if ((halfStep & 1) == 0 && start + place < at.Samples)
            {
                Score<T, TMemory>(at, replica, start, place, size);
                moves = Decide<T, TMemory>(at, replica.State, start, place) != 0;
            }

            if (moves && team.IsLeader && (alone || (halfStep & 1) == 1))
            {
                Settle<T, TMemory>(at, replica, start, size);
            }
        }
    }

    /// <summary>
    /// Under the Dirichlet process the first empty component stands for a new cluster, and those after the last in use rest.
    /// </summary>
    [MethodImpl(Inline)]
    public static void FindOpen<TMemory>(in BcvsLayout at, TMemory state)
        where TMemory : struct, IMemory<TMemory>
    {
        var reach = 0;
        var open = -1;
        for (var j = 0; j < at.Components; j++)
        {
            var empty = state[at.ScatterAt(j)] == 0;
            reach = !empty || open < 0 ? j + 1 : reach;
            open = empty && open < 0 ? j : open;
        }

        state[at.Reach] = reach;
        state[at.Open] = open;
    }

    [MethodImpl(Hot)]
    public static void PriceAll<TMemory>(in BcvsLayout at, in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory>
    {
        for (int j = 0, size = (int)replica.State[at.Informative]; j < replica.State[at.Reach]; j++)
        {
            var block = replica.State.From(at.BlockAt(j));
            Price(at, replica, block, size);
            if (block[BlockLayout.Count] == 0 && j != replica.State[at.Open])
            {
                block[BlockLayout.Join] = LaneMath.LogZero;
            }
        }
    }

    /// <summary>
    /// The parts of the predictive density (14) and the prior that are the same for every sample, less a common constant.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Price<TMemory>(in BcvsLayout at, in Replica<TMemory> replica, TMemory block, int size)
        where TMemory : struct, IMemory<TMemory>
    {
        var count = (int)block[BlockLayout.Count];
        var degrees = at.ExtraDegrees + (size - 1 + count);
        var halfLog = 0.5 * block[BlockLayout.LogDeterminant];
        block[BlockLayout.Join] = Weight(at, replica, count, size, halfLog);
        block[BlockLayout.JoinSlope] = -0.5 * replica.Beta * (degrees + 1);
        block[BlockLayout.Stay] = Weight(at, replica, count > 0 ? count - 1 : 0, size, halfLog);
        block[BlockLayout.StaySlope] = 0.5 * replica.Beta * (degrees - 1);
    }

    [MethodImpl(Inline)]
    private static double Weight<TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int others, int size, double halfLog)
        where TMemory : struct, IMemory<TMemory>
    {
        var tables = replica.Data.From(others);
        var constant = tables[at.Data.HalfGamma + size] - tables[at.Data.HalfGamma + 1]
            + (tables[at.Data.SizeTerm + 1] - tables[at.Data.SizeTerm]);
        return (replica.Beta * (constant - halfLog)) + tables[at.Data.JoinPrior];
    }

    [MethodImpl(Hot)]
    private static void Score<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int start, int place, int size)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var tile = state.From(at.Tile + place);
        var columns = at.ColumnsOf(replica).From(start + place);
        for (var r = 0; r < size; r++)
        {
            T.Store(T.Load(ref columns[(int)state[at.Informative + 1 + r] * at.ColumnStride]), ref tile[r * at.TileStride]);
        }

        for (int j = 0, reach = (int)state[at.Reach]; j < reach; j++)
        {
            var block = state.From(at.BlockAt(j));
            T.Store(Triangle.Leverage<T, TMemory>(at, block, tile, size), ref block[at.Block.Leverages + place]);
        }
    }

    /// <summary>Draws the clusters of a lane of samples as things stand, and returns a bit for each that would move.</summary>
    [MethodImpl(Hot)]
    private static int Decide<T, TMemory>(in BcvsLayout at, TMemory state, int start, int place)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var first = at.Blocks;
        var length = at.Block.Length;
        var end = at.BlockAt((int)state[at.Reach]);
        var weights = at.Block.Weights + place;
        var labels = T.Load(ref state[at.Labels + start + place]);
        T largest = LaneMath.LogZero;
        T ownCount = 0.0;
        T cluster = 0.0;
        for (var b = first; b < end && at.DirichletProcess == 1; b += length, cluster += 1.0)
        {
            ownCount = T.IfEqual(labels, cluster, state[b + BlockLayout.Count], ownCount);
        }

        cluster = 0.0;
        for (var b = first; b < end; b += length, cluster += 1.0)
        {
            var block = state.From(b);
            var ratio = T.Fma(T.Load(ref block[at.Block.Leverages + place]), T.IfEqual(labels, cluster, -1.0, 1.0), 1.0);
            var weight = T.Fma(
                LaneMath.Log(T.Max(ratio, Triangle.Tiny)),
                T.IfEqual(labels, cluster, block[BlockLayout.StaySlope], block[BlockLayout.JoinSlope]),
                T.IfEqual(labels, cluster, block[BlockLayout.Stay], block[BlockLayout.Join]));
            if (block[BlockLayout.Count] == 0)
            {
                // For a sample on its own, staying is the new cluster.
                weight = T.IfEqual(ownCount, 1.0, LaneMath.LogZero, weight);
            }

            largest = T.Max(largest, weight);
            T.Store(weight, ref block[weights]);
        }

        T total = 0.0, choice = 0.0;
        for (var b = first; b < end; b += length)
        {
            total += LaneMath.Exp(T.Max(T.Load(ref state[b + weights]) - largest, -710.0));
            T.Store(total, ref state[b + weights]);
        }

        total *= T.Load(ref state[at.Uniforms + start + place]);
        for (var b = first; b < end - length; b += length)
        {
            choice += T.IfLess(T.Load(ref state[b + weights]), total, 1.0, 0.0);
        }

        T.Store(choice, ref state[at.Choices + place]);
        return Movers<T, TMemory>(at, state, start, place);
    }

    /// <summary>The tile's first row is the column of ones, which is zero past the last sample.</summary>
    [MethodImpl(Inline)]
    private static int Movers<T, TMemory>(in BcvsLayout at, TMemory state, int start, int place)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> =>
        T.LessMask(0.5, T.Abs(T.Load(ref state[at.Choices + place]) - T.Load(ref state[at.Labels + start + place]))
            * T.Load(ref state[at.Tile + place]));

    /// <summary>Carries out a tile's moves in order. The decisions after a move are made again, with the same uniforms.</summary>
    [MethodImpl(Hot)]
    private static void Settle<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int start, int size)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var width = Lane.Width<T>();
        var left = at.Samples - start;
        int end = replica.Team.Stride<T>() < left ? replica.Team.Stride<T>() : left;
        var next = 0;
        var moved = false;
        while (next < end)
        {
            var place = next & -width;
            var movers = (moved ? Decide<T, TMemory>(at, replica.State, start, place) : Movers<T, TMemory>(at, replica.State, start, place))
                & (-1 << (next - place));
            next = place + (movers == 0 ? width : LowestBit(movers) + 1);
            if (movers != 0)
            {
                Move<T, TMemory>(at, replica, start, next - 1, end, size);
                moved = true;
            }
        }
    }

    /// <summary>The place of the lowest of eight bits, without a branch.</summary>
    [MethodImpl(Inline)]
    private static int LowestBit(int bits)
    {
        var lowest = bits & -bits;
        return (-(lowest & 0xAA) >>> 31) + (2 * (-(lowest & 0xCC) >>> 31)) + (4 * (-(lowest & 0xF0) >>> 31));
    }

    [MethodImpl(Hot)]
    private static void Move<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int start, int place, int end, int size)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var z = state.From(at.MoverInformative);
        var from = (int)state[at.Labels + start + place];
        var to = (int)state[at.Choices + place];
        for (var r = 0; r < size; r++)
        {
            z[r] = state[at.Tile + (r * at.TileStride) + place];
        }

        // Before an empty block gains a sample, the next resting one takes a copy, in case it is needed for a new cluster.
        var opensCluster = state[at.BlockAt(to) + BlockLayout.Count] == 0;
        if (opensCluster && state[at.Reach] < at.Components)
        {
            Triangle.Copy<T, TMemory>(at, state.From(at.BlockAt(to)), state.From(at.BlockAt((int)state[at.Reach])));
        }

        for (var side = 0; side < 2; side++)
        {
            var block = state.From(at.BlockAt(side == 0 ? from : to));
            double sign = (2 * side) - 1;
            var ratio = Triangle.Update<T, TMemory>(at, block, z, size, sign);
            Price(at, replica, block, size);
            for (var lane = (place + 1) & -Lane.Width<T>(); lane < end; lane += Lane.Width<T>())
            {
                Correct<T, TMemory>(at, block, state.From(at.Tile), lane, size, -sign / ratio);
            }
        }

        Scatter.Transfer<T, TMemory>(at, replica, start + place, from, to);
        if (opensCluster || state[at.ScatterAt(from)] == 0)
        {
            FindOpen(at, state);
            PriceAll(at, replica);
        }
    }

    /// <summary>
    /// Sherman and Morrison: when sign z z' is added to A, the leverage of x changes by -sign (x' A^-1 z)^2 / (1 + sign z' A^-1 z).
    /// </summary>
    [MethodImpl(Inline)]
    private static void Correct<T, TMemory>(in BcvsLayout at, TMemory block, TMemory tile, int lane, int size, double weight)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T product = 0.0;
        for (var r = 0; r < size; r++)
        {
            product = T.Fma(T.Load(ref tile[(r * at.TileStride) + lane]), block[at.Block.Vector + r], product);
        }

        T.Store(T.Fma(product * weight, product, T.Load(ref block[at.Block.Leverages + lane])), ref block[at.Block.Leverages + lane]);
    }
}
