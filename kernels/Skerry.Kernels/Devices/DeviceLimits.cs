namespace Skerry.Kernels;

/// <summary>What a device can hold and launch.</summary>
/// <param name="Memory">The bytes that all buffers together may take.</param>
/// <param name="LargestBuffer">In bytes. OpenCL drivers often allow a quarter of the memory.</param>
/// <param name="ArgumentBytes">The room for a kernel's arguments.</param>
/// <param name="GroupSize">The most threads in a group.</param>
/// <param name="BatchThreads">
/// The most threads in a launch: several times what fills any GPU. A display driver resets a GPU after about two seconds in one launch.
/// </param>
internal sealed record DeviceLimits(long Memory, long LargestBuffer, int ArgumentBytes, int GroupSize, int BatchThreads = 1 << 21);
