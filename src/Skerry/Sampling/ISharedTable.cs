using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>Data that several candidates read, and that a back end therefore holds once.</summary>
internal interface ISharedTable
{
    /// <summary>In doubles.</summary>
    int Length { get; }

    void Write(Slab buffer, int offset);
}
