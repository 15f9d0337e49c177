namespace Skerry.Kernels.Search;

/// <summary>
/// Gives each sample, under each of some rules, the cluster whose linear score is highest. A job is a few samples.
/// </summary>
/// <remarks>
/// The buffers are the points, with those for the rules side by side in a row; the rules, each a row of constants and then a row of
/// coefficients for every dimension, over the clusters; and the labels, a row of ints for each rule.
/// </remarks>
/// <param name="Workers">The group's size.</param>
/// <param name="Samples">How many points there are.</param>
/// <param name="Dimension">The coordinates of a point.</param>
/// <param name="Rules">How many rules.</param>
/// <param name="Clusters">The length of a rule's rows, a whole number of the widest lanes. A spare cluster has a very low constant.</param>
/// <param name="FirstLabel">The place of the first sample's label.</param>
/// <param name="LabelPitch">The distance between the labels of two rules.</param>
internal readonly record struct RuleAssignment(
    int Workers, int Samples, int Dimension, int Rules, int Clusters, int FirstLabel, int LabelPitch) : IGroupKernel
{
    public const int SamplesPerJob = 128;

    /// <summary>Each worker has a lane's room, in which to look for the best of its scores.</summary>
    public int SharedLength => DeviceBackend.LargestGroup / 2;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<TSingle>();
        var dimension = Dimension;
        var clusters = Clusters;
        var pitch = SingleLane.Pad(dimension);
        var scores = buffers.Shared.FromWords(group.Rank);
        var end = Math.Min(Samples, (job + 1) * SamplesPerJob);
        for (var rule = 0; rule < Rules; rule++)
        {
            var rows = buffers.Second.FromWords(rule * (dimension + 1) * clusters);
            for (var sample = (job * SamplesPerJob) + group.Rank; sample < end; sample += group.Size)
            {
                var point = buffers.First.FromWords(((sample * Rules) + rule) * pitch);
                var best = float.MinValue;
                var label = 0;
                for (var k = 0; k < clusters; k += width)
                {
                    var score = TSingle.Load(ref rows.Single(k));
                    for (var a = 0; a < dimension; a++)
                    {
                        score = TSingle.Fma(point.Single(a), TSingle.Load(ref rows.Single(((a + 1) * clusters) + k)), score);
                    }

                    if (TSingle.LessMask(best, score) != 0)
                    {
                        TSingle.Store(score, ref scores.Single(0));
                        for (var e = 0; e < width; e++)
                        {
                            label = best < scores.Single(e) ? k + e : label;
                            best = SingleScalar.Max(best, scores.Single(e)).Value;
                        }
                    }
                }

                buffers.Third.Integer((rule * LabelPitch) + FirstLabel + sample) = label;
            }
        }
    }
}
