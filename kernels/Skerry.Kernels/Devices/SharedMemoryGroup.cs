namespace Skerry.Kernels;

/// <summary>A thread group whose collective operations are trees in shared memory, which every device can run.</summary>
/// <param name="rank">This thread's place.</param>
/// <param name="size">The threads in the group.</param>
/// <param name="scratch"><see cref="ScratchLength"/> doubles of shared memory.</param>
internal readonly struct SharedMemoryGroup(int rank, int size, DeviceMemory scratch) : IGroup
{
    /// <summary>A value and an index for each thread.</summary>
    public const int ScratchLength = DeviceBackend.LargestGroup * 3 / 2;

    private const int Indexes = 2 * DeviceBackend.LargestGroup;

    public int Rank => rank;

    public int Size => size;

    public void Barrier() => Intrinsics.Barrier();

    public double Sum(double value) => SumWithin(value, size);

    public float Sum(float value) => SumWithin(value, size);

    public int Sum(int value)
    {
        SumBefore(value, out var total);
        return total;
    }

    public double SumWithin(double value, int width)
    {
        for (var distance = 1; distance < width; distance <<= 1)
        {
            value += Exchange(value, rank ^ distance);
        }

        return value;
    }

    public float SumWithin(float value, int width)
    {
        for (var distance = 1; distance < width; distance <<= 1)
        {
            scratch.Single(rank) = value;
            Barrier();
            value += scratch.Single(rank ^ distance);
            Barrier();
        }

        return value;
    }

    public double Max(double value)
    {
        for (var distance = 1; distance < size; distance <<= 1)
        {
            var other = Exchange(value, rank ^ distance);
            value = value < other ? other : value;
        }

        return value;
    }

    public int ArgMax(double value, int index, out double largest)
    {
        for (var distance = 1; distance < size; distance <<= 1)
        {
            scratch[rank] = value;
            scratch.Integer(Indexes + rank) = index;
            Barrier();
            var otherValue = scratch[rank ^ distance];
            var otherIndex = scratch.Integer(Indexes + (rank ^ distance));
            Barrier();
            var isBeaten = (value < otherValue) | ((value == otherValue) & (otherIndex < index));
            value = isBeaten ? otherValue : value;
            index = isBeaten ? otherIndex : index;
        }

        largest = value;
        return index;
    }

    public double SumBefore(double value, out double total)
    {
        var before = 0.0;
        for (var distance = 1; distance < size; distance <<= 1)
        {
            var other = Exchange(value, rank ^ distance);
            before += (rank & distance) == 0 ? 0.0 : other;
            value += other;
        }

        total = value;
        return before;
    }

    public int SumBefore(int value, out int total)
    {
        var before = 0;
        for (var distance = 1; distance < size; distance <<= 1)
        {
            scratch.Integer(rank) = value;
            Barrier();
            var other = scratch.Integer(rank ^ distance);
            Barrier();
            before += (rank & distance) == 0 ? 0 : other;
            value += other;
        }

        total = value;
        return before;
    }

    public double Broadcast(double value, int rank) => Exchange(value, rank);

    private double Exchange(double value, int source)
    {
        scratch[rank] = value;
        Barrier();
        var other = scratch[source];
        Barrier();
        return other;
    }
}
