namespace Skerry.Kernels.Algebra;

/// <summary>
/// Whether a product takes its left matrix as stored or transposed. It is a type so that the hot loop's offsets are constants.
/// </summary>
internal interface IOrientation
{
    bool IsTransposed { get; }
}

internal readonly struct AsStored : IOrientation
{
    public bool IsTransposed => false;
}

internal readonly struct Transposed : IOrientation
{
    public bool IsTransposed => true;
}
