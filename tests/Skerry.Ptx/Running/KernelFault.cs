namespace Skerry.Ptx;

/// <summary>A kernel did what is undefined on a GPU: an access out of bounds, a race, or a barrier that not all threads reach.</summary>
internal sealed class KernelFault(string message) : Exception(message);
