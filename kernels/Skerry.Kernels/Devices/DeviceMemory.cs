using ILGPU;

namespace Skerry.Kernels;

/// <summary>A window on a device buffer. The offset is kept apart from the view so that ILGPU can see that the memory is global.</summary>
internal readonly struct DeviceMemory(ArrayView<double> view, int start) : IMemory<DeviceMemory>
{
    public ref double this[int index] => ref view[start + index];

    public DeviceMemory From(int offset) => new(view, start + offset);

    /// <summary>ILGPU cannot call an interface's default method.</summary>
    public void Prefetch(int index)
    {
    }
}
