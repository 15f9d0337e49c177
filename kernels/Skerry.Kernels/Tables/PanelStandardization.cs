namespace Skerry.Kernels.Tables;

/// <summary>
/// Turns a panel of samples, in place, into the rows that components are taken of: (x - centre) scale, shrunk to a capped length, less a
/// final mean. A job is a few samples.
/// </summary>
/// <remarks>
/// The buffers are the panel; the scales, the final means and each batch's centres, as rows of the panel's pitch; each sample's batch; and
/// for each sample its count of known cells, its root mean square before the cap, and its sum of squares at the end. A scale of NaN
/// marks the padding of a row.
/// </remarks>
/// <param name="Workers">The group's size.</param>
/// <param name="Samples">The panel's rows.</param>
/// <param name="Pitch">Their length, a whole number of the widest lanes.</param>
/// <param name="Cap">The greatest root mean square.</param>
/// <param name="Gap">What a missing cell becomes.</param>
/// <param name="FirstSample">The place of the first row in the last two buffers.</param>
internal readonly record struct PanelStandardization(int Workers, int Samples, int Pitch, float Cap, float Gap, int FirstSample)
    : IGroupKernel
{
    public const int SamplesPerJob = 16;

    /// <summary>The floats that describe a sample.</summary>
    public const int Facts = 3;

    public int SharedLength => 0;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var pitch = Pitch;
        var scales = buffers.Second;
        var means = scales.FromWords(pitch);
        var width = SingleLane.Width<TSingle>();
        TSingle gap = Gap;
        var end = Math.Min(Samples, (job + 1) * SamplesPerJob);
        for (var sample = job * SamplesPerJob; sample < end; sample++)
        {
            var row = buffers.First.FromWords(sample * pitch);
            var centres = scales.FromWords((2 + buffers.Third.Integer(FirstSample + sample)) * pitch);
            TSingle known = 0f;
            TSingle squares = 0f;
            for (var at = group.Rank * width; at < pitch; at += group.Size * width)
            {
                var cell = (TSingle.Load(ref row.Single(at)) - TSingle.Load(ref centres.Single(at))) * TSingle.Load(ref scales.Single(at));
                TSingle.Store(cell, ref row.Single(at));
                known += TSingle.IfMissing(cell, 0f, 1f);
                squares += TSingle.IfMissing(cell, 0f, cell * cell);
            }

            var count = group.Sum(TSingle.Sum(known));
            var length = MathF.Sqrt(group.Sum(TSingle.Sum(squares)) / (count < 1f ? 1f : count));
            TSingle shrink = Cap < length ? Cap / length : 1f;
            squares = 0f;
            for (var at = group.Rank * width; at < pitch; at += group.Size * width)
            {
                var cell = (TSingle.Load(ref row.Single(at)) * shrink) - TSingle.Load(ref means.Single(at));
                TSingle.Store(TSingle.IfMissing(cell, gap, cell), ref row.Single(at));
                squares += TSingle.IfMissing(cell, 0f, cell * cell);
            }

            var left = group.Sum(TSingle.Sum(squares));
            if (group.Rank == 0)
            {
                var facts = buffers.Fourth.FromWords((FirstSample + sample) * Facts);
                facts.Single(0) = count;
                facts.Single(1) = length;
                facts.Single(2) = left;
            }
        }
    }
}
