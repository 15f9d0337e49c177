namespace Skerry.Kernels.Algebra;

/// <summary>
/// Finds the highest of each run of scores in each row, once a constant is added to every column. A job is a few rows. The buffers are the
/// scores; the constants; and the places found, a row of ints for each run.
/// </summary>
/// <param name="Workers">The group's size.</param>
/// <param name="Rows">How many rows there are.</param>
/// <param name="Pitch">The distance between them.</param>
/// <param name="Runs">The runs in a row.</param>
/// <param name="Length">The scores in a run.</param>
/// <param name="Found">Where the first row's place goes, and the distance between the places of two runs.</param>
internal readonly record struct RowArgMax(int Workers, int Rows, int Pitch, int Runs, int Length, Placement Found) : IGroupKernel
{
    public const int RowsPerJob = 32;

    public int SharedLength => 0;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var length = Length;
        var rows = Math.Min(RowsPerJob, Rows - (job * RowsPerJob));
        for (var item = group.Rank; item < rows * Runs; item += group.Size)
        {
            var row = (job * RowsPerJob) + (item / Runs);
            var run = item % Runs;
            var scores = buffers.First.FromWords((row * Pitch) + (run * length));
            var constants = buffers.Second.FromWords(run * length);
            var best = float.MinValue;
            var place = 0;
            for (var k = 0; k < length; k++)
            {
                var score = scores.Single(k) + constants.Single(k);
                if (best < score)
                {
                    best = score;
                    place = k;
                }
            }

            buffers.Third.Integer(Found.Start + (run * Found.Pitch) + row) = place;
        }
    }
}
