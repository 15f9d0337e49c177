namespace Skerry.Kernels.Tables;

/// <summary>
/// The part of a stored table that a kernel reads. A table is stored as lines, which are its samples or its variables, and a position is
/// a place along a line. A view numbers the lines and positions that it takes from 0, in its own order; those numbers are slots.
/// </summary>
/// <remarks>
/// Every kernel on a view has the same first five buffers: the values; a sparse table's positions; its line starts; the plan, which
/// holds the lists below as ints; and the samples' depths, centres and factors by slot, as three arrays of floats.
/// </remarks>
/// <param name="Lines">How many lines it takes. The plan starts with the stored line of each.</param>
/// <param name="Positions">How many positions it takes.</param>
/// <param name="StoredLength">The positions in a stored line.</param>
/// <param name="PositionList">Where the plan lists the stored position of each slot, or -1 if all are taken in order.</param>
/// <param name="SlotList">For a sparse table, where the plan lists the slot of each stored position, or -1 for one not taken.</param>
/// <param name="LinesAreSamples">1 or 0.</param>
/// <param name="SamplePitch">The length of each array of the samples' numbers, with a whole lane to spare.</param>
/// <param name="Steps">What is done to each cell.</param>
internal readonly record struct LineView(
    int Lines, int Positions, int StoredLength, int PositionList, int SlotList, int LinesAreSamples, int SamplePitch, CellSteps Steps)
{
    /// <summary>The words at the start of shared memory that reading a line needs for itself.</summary>
    public const int ReservedWords = 2 * DeviceBackend.LargestGroup;
}
