using System.Runtime.InteropServices;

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

    /// <summary>The doubles that so many elements take.</summary>
    public static long LengthOf<T>(long count)
        where T : unmanaged => ((count * Unsafe.SizeOf<T>()) + sizeof(double) - 1) / sizeof(double);

    /// <summary>Writes elements of any type from an offset in doubles. The rest of the last double becomes zero.</summary>
    public void WriteAs<T>(int offset, ReadOnlySpan<T> source)
        where T : unmanaged
    {
        var whole = MemoryMarshal.Cast<T, double>(source);
        Write(offset, whole);
        if (LengthOf<T>(source.Length) > whole.Length)
        {
            Span<double> last = [0];
            source[MemoryMarshal.Cast<double, T>(whole).Length..].CopyTo(MemoryMarshal.Cast<double, T>(last));
            Write(offset + whole.Length, last);
        }
    }

    /// <summary>Reads elements of any type from an offset in doubles.</summary>
    public void ReadAs<T>(int offset, Span<T> destination)
        where T : unmanaged
    {
        var whole = MemoryMarshal.Cast<T, double>(destination);
        Read(offset, whole);
        if (LengthOf<T>(destination.Length) > whole.Length)
        {
            Span<double> last = [0];
            Read(offset + whole.Length, last);
            var rest = destination[MemoryMarshal.Cast<double, T>(whole).Length..];
            MemoryMarshal.Cast<double, T>(last)[..rest.Length].CopyTo(rest);
        }
    }

    /// <summary>The first so many elements, of any type.</summary>
    public T[] ToArray<T>(int count)
        where T : unmanaged
    {
        var values = GC.AllocateUninitializedArray<T>(count);
        ReadAs<T>(0, values);
        return values;
    }

    public abstract void Dispose();
}
