namespace Skerry.Kernels;

/// <summary>A buffer of doubles that a back end owns. It stays on the device between launches; a read waits for them.</summary>
internal abstract class Slab(int length) : IDisposable
{
    public int Length { get; } = length;

    public abstract void Write(int offset, ReadOnlySpan<double> source);

    public abstract void Read(int offset, Span<double> destination);

    public double[] ToArray()
    {
        var values = new double[Length];
        Read(0, values);
        return values;
    }

    public abstract void Dispose();
}
