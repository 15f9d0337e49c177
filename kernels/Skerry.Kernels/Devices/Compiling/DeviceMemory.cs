using ILGPU;

namespace Skerry.Kernels;

/// <summary>A window on a device buffer. The offset is kept apart from the view so that ILGPU can see that the memory is global.</summary>
internal readonly struct DeviceMemory(ArrayView<double> view, int start, int words = 0) : IMemory<DeviceMemory>
{
    public ref double this[int index] => ref view[start + index];

    public DeviceMemory From(int offset) => new(view, start + offset, words);

    public ref float Single(int index) => ref view.Cast<float>()[(2 * start) + words + index];

    public ref int Integer(int index) => ref view.Cast<int>()[(2 * start) + words + index];

    public DeviceMemory FromWords(int offset) => new(view, start, words + offset);

    public TValue Read<TValue>(int index)
        where TValue : unmanaged => Unsafe.As<double, TValue>(ref view[start + index]);

    public void AddAtomically(int index, int amount) => Atomic.Add(ref Integer(index), amount);

    /// <summary>ILGPU cannot call an interface's default method.</summary>
    public void Prefetch(int index)
    {
    }
}
