namespace Skerry.Kernels.Algebra;

/// <summary>Where a matrix of floats lies in a buffer, row by row.</summary>
/// <param name="Start">The word of its first element.</param>
/// <param name="Pitch">The distance between its rows, a whole number of the widest lanes.</param>
/// <param name="BatchStep">The distance to the next matrix of a batch.</param>
internal readonly record struct Placement(int Start, int Pitch, int BatchStep = 0);
