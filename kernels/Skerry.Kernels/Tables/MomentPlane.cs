namespace Skerry.Kernels.Tables;

/// <summary>The arrays of floats, one after another, that describe the known cells of one part of a table.</summary>
internal static class MomentPlane
{
    public const int Count = 0;
    public const int Mean = 1;

    /// <summary>The sum of squares about the mean.</summary>
    public const int Squares = 2;

    public const int Least = 3;
    public const int Greatest = 4;
    public const int Planes = 5;
}
