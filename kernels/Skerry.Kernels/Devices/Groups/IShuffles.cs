namespace Skerry.Kernels;

/// <summary>A way for threads to pass values: each gets the value of the thread whose rank is its own xor a mask.</summary>
internal interface IShuffles
{
    /// <summary>A power of two above every mask that it can serve.</summary>
    int Reach { get; }

    double Swap(double value, int mask);

    float Swap(float value, int mask);

    int Swap(int value, int mask);
}

/// <summary>From register to register, within a warp of whatever size the device has.</summary>
internal readonly struct WarpShuffles(int size) : IShuffles
{
    public int Reach => size;

    public double Swap(double value, int mask) => Intrinsics.ShuffleDouble(value, mask);

    public float Swap(float value, int mask) => Intrinsics.ShuffleSingle(value, mask);

    public int Swap(int value, int mask) => Intrinsics.ShuffleWhole(value, mask);
}

/// <summary>Through shared memory, which every device has and which reaches the whole group.</summary>
internal readonly struct SharedShuffles(int rank, DeviceMemory scratch) : IShuffles
{
    /// <summary>A double and a word for each thread.</summary>
    public const int ScratchLength = DeviceBackend.LargestGroup * 3 / 2;

    private const int Words = 2 * DeviceBackend.LargestGroup;

    public int Reach => DeviceBackend.LargestGroup;

    public double Swap(double value, int mask)
    {
        scratch[rank] = value;
        Intrinsics.Barrier();
        var other = scratch[rank ^ mask];
        Intrinsics.Barrier();
        return other;
    }

    public float Swap(float value, int mask) => BitConverter.Int32BitsToSingle(Swap(BitConverter.SingleToInt32Bits(value), mask));

    public int Swap(int value, int mask)
    {
        scratch.Integer(Words + rank) = value;
        Intrinsics.Barrier();
        var other = scratch.Integer(Words + (rank ^ mask));
        Intrinsics.Barrier();
        return other;
    }
}
