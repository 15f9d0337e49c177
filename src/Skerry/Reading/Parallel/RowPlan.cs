namespace Skerry.Reading;

/// <summary>What a thread must know to parse rows. It is replaced as more is learnt; an old one only leaves more undone.</summary>
/// <param name="Width">The cells in a row.</param>
/// <param name="LeastCells">The fewest cells that a row may have.</param>
/// <param name="Delimiter">A space stands for any run of spaces and tabs.</param>
/// <param name="Mark">The decimal mark, or 0 while it is not known.</param>
/// <param name="LeftColumns">The columns whose cells are always left to <see cref="GridReader"/>. The first column is one.</param>
internal sealed record RowPlan(int Width, int LeastCells, char Delimiter, char Mark, int[] LeftColumns)
{
    /// <summary>The slots of <see cref="SingleRows"/>, once the table is known to be large.</summary>
    public float[]? Destination { get; private init; }

    /// <summary>The first column that has a place in a slot.</summary>
    public int FirstColumn { get; private init; }

    public RowPlan Into(SingleRows singles) =>
        this with { Destination = singles.Values, FirstColumn = singles.FirstColumn, LeftColumns = singles.ExactColumns };
}
