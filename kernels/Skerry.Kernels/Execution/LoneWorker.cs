namespace Skerry.Kernels;

/// <summary>The CPU's group: one thread, which has nobody to wait for or add up with.</summary>
internal readonly struct LoneWorker : IGroup
{
    public int Rank => 0;

    public int Size => 1;

    [MethodImpl(Inline)]
    public void Barrier()
    {
    }

    [MethodImpl(Inline)]
    public double Sum(double value) => value;

    [MethodImpl(Inline)]
    public float Sum(float value) => value;

    [MethodImpl(Inline)]
    public int Sum(int value) => value;

    [MethodImpl(Inline)]
    public double SumWithin(double value, int width) => value;

    [MethodImpl(Inline)]
    public float SumWithin(float value, int width) => value;

    [MethodImpl(Inline)]
    public double Max(double value) => value;

    [MethodImpl(Inline)]
    public int ArgMax(double value, int index, out double largest)
    {
        largest = value;
        return index;
    }

    [MethodImpl(Inline)]
    public double SumBefore(double value, out double total)
    {
        total = value;
        return 0;
    }

    [MethodImpl(Inline)]
    public int SumBefore(int value, out int total)
    {
        total = value;
        return 0;
    }

    [MethodImpl(Inline)]
    public double Broadcast(double value, int rank) => value;
}
