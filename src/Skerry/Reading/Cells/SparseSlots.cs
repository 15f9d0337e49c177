using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Skerry.Reading;

/// <summary>The slots of <see cref="SingleRows"/> for a table that is mostly zeros: only the other cells are kept, NaN too.</summary>
internal sealed class SparseSlots(int stride)
{
    private const int EntriesInBlock = 1 << 20;

    private readonly List<Entries> slots = [];

    // The block that is being filled, and how much of it is used.
    private int[] positions = [];
    private float[] values = [];
    private int used;
    private long total;

    /// <summary>Where in its slot each kept cell stands, ascending.</summary>
    public ReadOnlySpan<int> Positions(int slot) => slots[slot].Positions.Span;

    public Span<float> Values(int slot) => slots[slot].Values.Span;

    /// <summary>The cell, or nothing if it is a zero that is not kept.</summary>
    public Span<float> Cell(int slot, int position) =>
        Positions(slot).BinarySearch(position) is >= 0 and var found ? Values(slot).Slice(found, 1) : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(int slot, ReadOnlySpan<float> cells)
    {
        if (used + stride > values.Length)
        {
            StartBlock();
        }

        var end = used;
        var k = 0;
        for (; k + Vector128<float>.Count <= cells.Length; k += Vector128<float>.Count)
        {
            var areKept = ~Vector128.Equals(Vector128.Create(cells[k..]), Vector128<float>.Zero);
            for (var kept = areKept.ExtractMostSignificantBits(); kept != 0; kept &= kept - 1)
            {
                positions[end++] = k + (int)uint.TrailingZeroCount(kept);
            }
        }

        for (; k < cells.Length; k++)
        {
            positions[end] = k;
            end += cells[k] == 0 ? 0 : 1;
        }

        for (var entry = used; entry < end; entry++)
        {
            values[entry] = cells[positions[entry]];
        }

        CollectionsMarshal.SetCount(slots, Math.Max(slots.Count, slot + 1));
        slots[slot] = new Entries(positions.AsMemory(used, end - used), values.AsMemory(used, end - used));
        used = end;
    }

    public void CopyTo(int slot, Span<double> destination)
    {
        destination.Clear();
        var kept = Positions(slot);
        var cells = Values(slot);
        for (var entry = 0; entry < kept.Length; entry++)
        {
            destination[kept[entry]] = cells[entry];
        }
    }

    private void StartBlock()
    {
        total += used;
        if (total > Limits.Cells)
        {
            throw Limits.Exceeded("The table", Limits.Cells, "stored value");
        }

        // These entries and the table made from them are both in memory for a moment.
        var bytes = 2.0 * (sizeof(int) + sizeof(float)) * total;
        MemoryBudget.Require(bytes, $"Reading just the first {Text.Count(slots.Count, "row")}", Limits.Advice);
        positions = LargeArray.Uninitialized<int>(EntriesInBlock + stride);
        values = LargeArray.Uninitialized<float>(EntriesInBlock + stride);
        used = 0;
    }

    private readonly record struct Entries(Memory<int> Positions, Memory<float> Values);
}
