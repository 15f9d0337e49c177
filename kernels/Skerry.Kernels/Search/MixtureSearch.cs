namespace Skerry.Kernels.Search;

/// <summary>What one job of a <see cref="MixtureSearch"/> is to do, as ints in the second buffer.</summary>
internal static class SearchField
{
    /// <summary>The word of the first buffer at which its problem starts.</summary>
    public const int Problem = 0;

    /// <summary>The word of the third buffer at which its working arrays start.</summary>
    public const int Work = 1;

    public const int Samples = 2;
    public const int Dimension = 3;
    public const int Clusters = 4;

    /// <summary>The trials from fresh seeds. With none, the first trial refines the labels that are already in the result.</summary>
    public const int Starts = 5;

    /// <summary>The further trials, each a change to the best partition so far.</summary>
    public const int Changes = 6;

    /// <summary>Names its random numbers.</summary>
    public const int Stream = 7;

    public const int Count = 8;
}

/// <summary>
/// Searches for the partition of some points into K clusters that has the best <see cref="PartitionScore{T, TGroup, TMemory}"/>. A job is
/// one search, so every K, start and resample is an index of one launch. The fourth buffer gets each job's score.
/// </summary>
/// <remarks>
/// Every other trial has more clusters than are wanted, and merges the spare ones away once they have settled. That finds small groups
/// which no seed fell in, as in Fritzke's breathing k-means (2020). The changes in between split one cluster and dissolve one at random.
/// </remarks>
internal readonly record struct MixtureSearch(int Workers, long Seed) : IGroupKernel
{
    private const int SphereRounds = 3;
    private const int SpareRounds = 3;
    private const int FinalRounds = 16;

    /// <summary>A round that gains less than this, in log units, is the last.</summary>
    private const double LeastGain = 0.05;

    public int SharedLength => 0;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var fields = buffers.Second.FromWords(job * SearchField.Count);
        var wanted = fields.Integer(SearchField.Clusters);
        var at = new SearchLayout(fields.Integer(SearchField.Samples), fields.Integer(SearchField.Dimension), wanted);
        var problem = buffers.First.FromWords(fields.Integer(SearchField.Problem));
        var search = new SearchState<TSingle, TGroup,
            TMemory>(at, problem, buffers.Third.FromWords(fields.Integer(SearchField.Work)), group);
        var points = problem.FromWords(at.Points);
        search.Combine(search.Work.FromWords(at.Scatter), at.Dimension, points, 1, at.Pitch, points, at.Samples);

        var random = new RandomKey(Seed).Stream(0, fields.Integer(SearchField.Stream));
        var starts = fields.Integer(SearchField.Starts);
        var trials = Math.Max(starts, 1) + fields.Integer(SearchField.Changes);
        var best = LaneMath.LogZero;

        // One more pass follows the trials. It only scores the best partition, to leave its discriminants for the host.
        for (var trial = 0; trial <= trials; trial++)
        {
            var isFresh = trial < starts;
            var isChange = (trial > 0) & (trial < trials) & !isFresh;
            var breathes = (trial & 1) == 0;
            var spare = SearchLayout.Spare(at.Samples, wanted);
            var clusters = wanted + (isFresh ? breathes ? spare : 0 : isChange ? breathes ? (spare + 1) >> 1 : Math.Min(spare, 1) : 0);
            if (!isFresh)
            {
                search.CopyLabels(0, at.Labels);
            }

            PlaceSeeds(search, isFresh ? 0 : wanted, clusters, ref random);
            var dissolved = isChange & !breathes ? random.Index(wanted) : -1;
            var score = 0.0;
            for (var stage = isFresh ? 0 : clusters > wanted ? 1 : 2; stage < 3; stage++)
            {
                var rounds = trial == trials ? 0 : stage == 0 ? SphereRounds : stage == 2 ? FinalRounds : dissolved < 0 ? SpareRounds : 1;
                score = Refine(search, clusters, stage == 0, rounds);
                for (; stage == 1 && clusters > wanted; clusters--)
                {
                    Proposals<TSingle, TGroup, TMemory>.Merge(search, clusters, dissolved);
                }
            }

            if (best < score)
            {
                best = score;
                search.CopyLabels(at.Labels, 0);
            }
        }

        if (group.Rank == 0)
        {
            buffers.Fourth[job] = best;
        }
    }

    /// <summary>
    /// Founds the clusters from <paramref name="existing"/> on. From none, they are k-means++ seeds. Otherwise each is half of the cluster
    /// of a random sample, which takes two seeds.
    /// </summary>
    [MethodImpl(Hot)]
    private static void PlaceSeeds<T, TGroup, TMemory>(
        in SearchState<T, TGroup, TMemory> search, int existing, int clusters, ref RandomStream random)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var splits = existing > 0;
        var seeds = splits ? 2 * (clusters - existing) : clusters;
        for (var step = 0; step < seeds; step++)
        {
            var uniform = random.Uniform();
            var seed = (int)(uniform * search.At.Samples);
            var cluster = splits ? existing + (step >> 1) : step;
            if (splits ? (step & 1) == 0 : step == 0)
            {
                cluster = splits ? search.Work.Integer(search.At.Labels + seed) : 0;
                Proposals<T, TGroup, TMemory>.Open(search, splits ? cluster : -1);
            }
            else
            {
                seed = Proposals<T, TGroup, TMemory>.NextSeed(search, uniform);
            }

            Proposals<T, TGroup, TMemory>.Claim(search, seed, cluster);
        }
    }

    /// <summary>
    /// Rounds of moves, until none helps. Moves that help alone may harm together: such a round is undone, and fewer samples move at once
    /// from then on. It ends with the labels scored.
    /// </summary>
    [MethodImpl(Hot)]
    private static double Refine<T, TGroup, TMemory>(in SearchState<T, TGroup, TMemory> search, int clusters, bool isSphere, int rounds)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var at = search.At;
        var settled = LaneMath.LogZero;
        var spacing = 1;
        var round = 0;
        var isDone = false;
        while (!isDone)
        {
            var score = PartitionScore<T, TGroup, TMemory>.Of(search, clusters, isSphere);
            var isWorse = score < settled;
            isDone = !isWorse & ((round >= rounds) | (spacing > 8) | ((spacing == 1) & (score < settled + LeastGain)));
            search.CopyLabels(isWorse ? at.Settled : at.Labels, isWorse ? at.Labels : at.Settled);
            settled = isWorse ? LaneMath.LogZero : score;
            spacing = isWorse ? 2 * spacing : spacing;
            if (!isWorse & !isDone)
            {
                isDone = Reassignment<T, TGroup, TMemory>.Run(search, clusters, isSphere, spacing, round) == 0;
                round++;
            }
        }

        return settled;
    }
}
