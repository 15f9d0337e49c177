using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Skerry.Reading;

/// <summary>Some whole lines of a file, and what a thread has made of them. It is reused for later lines.</summary>
internal sealed class Chunk
{
    /// <summary>Spare bytes before and after the text, so that wide loads may overshoot it.</summary>
    public const int Margin = 64;

    public byte[] Bytes { get; set; } = [];

    public List<ChunkLine> Lines { get; } = [];

    /// <summary>The rows, one after another, if they were not written to their slots.</summary>
    public double[] Doubles { get; set; } = [];

    public List<LeftCell> LeftCells { get; } = [];

    public List<int> MissingColumns { get; } = [];

    /// <summary>The slots of the lines in this chunk and all before it.</summary>
    public int SlotsSoFar { get; set; }

    /// <summary>An estimate of the slots in the whole file; NaN if its length is not known.</summary>
    public double ExpectedSlots { get; set; }

    public bool IsLast { get; set; }

    /// <summary>What stopped the reading after these lines. It is thrown once they are used, so that errors keep their order.</summary>
    public ExceptionDispatchInfo? Failure { get; set; }

    public ParsedRow Row(ChunkLine line) => new()
    {
        Slot = line.Slot,
        Text = Bytes.AsSpan(line.Start..line.End),
        Doubles = Doubles.AsSpan(line.Doubles),
        LeftCells = CollectionsMarshal.AsSpan(LeftCells)[line.LeftCells],
        MissingColumns = CollectionsMarshal.AsSpan(MissingColumns)[line.MissingColumns],
    };
}

/// <summary>A line of a <see cref="Chunk"/>. The ranges are into the chunk's lists of the same names.</summary>
/// <param name="Start">Where its text begins.</param>
/// <param name="End">Where its text ends.</param>
/// <param name="After">Where its line end ends.</param>
/// <param name="Slot">Its place among the rows; <see cref="Grid.NoSlot"/> if it is too short to be a whole one.</param>
internal record struct ChunkLine(int Start, int End, int After, int Slot)
{
    /// <summary>False for a line that has to be read the careful way, such as a comment or one with an open quote.</summary>
    public bool IsParsed { get; set; }

    public Range Doubles { get; set; }

    public Range LeftCells { get; set; }

    public Range MissingColumns { get; set; }
}

/// <summary>A cell that is left to <see cref="GridReader"/>: a word, an odd number, or one whose exact spelling is kept.</summary>
internal readonly record struct LeftCell(int Column, Field Field);

/// <summary>A line whose plain numbers are parsed. Its other cells are NaN so far.</summary>
internal readonly ref struct ParsedRow
{
    public int Slot { get; init; }

    public ReadOnlySpan<byte> Text { get; init; }

    /// <summary>Empty if the numbers are in the row's slot.</summary>
    public ReadOnlySpan<double> Doubles { get; init; }

    /// <summary>In the order of their columns.</summary>
    public ReadOnlySpan<LeftCell> LeftCells { get; init; }

    public ReadOnlySpan<int> MissingColumns { get; init; }

    public ReadOnlySpan<byte> Bytes(Field field) => Text.Slice(field.Start, field.Length);
}
