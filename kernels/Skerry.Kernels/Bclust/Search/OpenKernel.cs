namespace Skerry.Kernels.Bclust;

/// <summary>
/// Opens the choice of a merge, once the last has been made: records the log likelihood, and raises all old bounds by adding to the sums
/// of rises. It is one job. The buffers are the state and the table of <see cref="SearchLayout"/>, the <see cref="ChangeList"/>, which it
/// empties, and each tile's <see cref="UpdateResult"/>.
/// </summary>
internal readonly struct OpenKernel(SearchLayout at, int tiles, int workers) : IGroupKernel
{
    /// <summary>Beside the new cluster's pairs, the first pass takes the best of this many rows, which should set a high cutoff.</summary>
    private const int ProbedRows = 8;

    /// <summary>Covers the rounding of a rise, and of the sums and differences that it enters.</summary>
    private const double Rounding = 1e-14;

    public int Workers => workers;

    public int SharedLength => 0;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = buffers.First;
        if (state[SearchLayout.Pass] != SearchLayout.Opening)
        {
            return;
        }

        var merges = (int)state[SearchLayout.Merges];
        for (var field = 0; field < UpdateResult.Fields; field++)
        {
            var part = 0.0;
            for (var tile = group.Rank; tile < tiles; tile += group.Size)
            {
                part += buffers.Fourth[(tile * UpdateResult.Fields) + field];
            }

            var total = group.Sum(part);
            if ((group.Rank == 0) & (field == UpdateResult.LogLikelihood))
            {
                state[at.LogLikelihoods + merges] = total;
            }
            else if (group.Rank == 0)
            {
                var risen = state[SearchLayout.Risen + field - UpdateResult.Rise];
                state[SearchLayout.Risen + field - UpdateResult.Rise] = risen + total + (Rounding * (Math.Abs(risen) + Math.Abs(total)));
            }
        }

        // At first every row is new, and later the last merge's.
        var firstNew = merges == 0 ? 0 : (int)state[SearchLayout.BestLeft];
        var endNew = merges == 0 ? at.Individuals : firstNew + 1;
        for (var cell = (firstNew * at.Individuals) + group.Rank; cell < endNew * at.Individuals; cell += group.Size)
        {
            buffers.Second[cell] = SearchLayout.Unscored;
        }

        group.Barrier();
        var threshold = SearchLayout.OnlyUnscored;
        for (var turn = 0; turn < ProbedRows; turn++)
        {
            var next = group.Max(HighestRowBelow(group.Rank, group.Size, state, threshold));
            threshold = next < -SearchLayout.OnlyUnscored ? threshold : next;
        }

        group.Barrier();
        if (group.Rank == 0)
        {
            buffers.Third.Integer(0) = 0;
            state[SearchLayout.Pass] = merges == at.Individuals - 1 ? SearchLayout.Finished : SearchLayout.Probing;
            state[SearchLayout.Threshold] = threshold;
            state[SearchLayout.Cutoff] = -SearchLayout.OnlyUnscored;
        }
    }

    [MethodImpl(Inline)]
    private double HighestRowBelow<TMemory>(int rank, int size, TMemory state, double ceiling)
        where TMemory : struct, IMemory<TMemory>
    {
        var highest = SearchLayout.Never;
        for (var row = rank; row < at.Individuals; row += size)
        {
            var bound = state[at.RowBounds + row] + state[SearchLayout.Risen + at.SetOf(state, row)];
            highest = (highest < bound) & (bound < ceiling) ? bound : highest;
        }

        return highest;
    }
}
