using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Kernels.Gaussian;
using Skerry.Sampling;
using static Skerry.Kernels.Gaussian.GaussianTableLayout;

namespace Skerry.Models.Gaussian;

/// <summary>Writes the samples where the kernels read them, a few tiles at a time, so that the host never holds a second copy.</summary>
internal sealed class GaussianTable : ISharedTable
{
    private const int TilesAtOnce = 16;

    private readonly GaussianSpace space;

    public GaussianTable(GaussianSpace space)
    {
        this.space = space;
        Incomplete = space.HasGaps ? [.. Enumerable.Range(0, space.Samples).Where(i => space.Row(i).Contains(double.NaN))] : [];
        var mostMissing = Incomplete.Length == 0 ? 0 : Incomplete.Max(i => space.Row(i).Count(double.NaN));
        Layout = new GaussianTableLayout(space.Samples, space.Dimension, Incomplete.Length, mostMissing);
    }

    public GaussianTableLayout Layout { get; }

    /// <summary>The samples that have missing cells.</summary>
    public int[] Incomplete { get; }

    public int Length => Layout.Length;

    public void Write(Slab buffer, int offset)
    {
        WriteTiles(buffer, offset);
        WriteRows(buffer, offset + Layout.Rows);
        if (Incomplete.Length > 0)
        {
            WriteGaps(buffer, offset);
        }

        if (Layout.HasStrips)
        {
            WriteStrips(buffer, offset + Layout.Strips);
        }
    }

    /// <summary>The start of the table, up to its rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteTiles(Slab buffer, int offset)
    {
        var tileWords = Layout.TileWords;
        var words = new float[Math.Min(TilesAtOnce, Layout.Tiles) * tileWords];
        for (var first = 0; first < Layout.Tiles; first += TilesAtOnce)
        {
            Array.Clear(words);
            for (var i = 0; i < Math.Min(TilesAtOnce * Tile, Layout.Samples - (first * Tile)); i++)
            {
                var place = (i / Tile * tileWords) + (i % Tile);
                var squares = 0.0;
                foreach (var cell in space.Row((first * Tile) + i))
                {
                    words[place] = double.IsNaN(cell) ? 0 : (float)cell;
                    squares += cell * cell;
                    place += Tile;
                }

                words[place] = double.IsNaN(squares) ? IncompleteLength : (float)squares;
            }

            var tiles = Math.Min(TilesAtOnce, Layout.Tiles - first);
            buffer.WriteAs<float>(offset + (first * (tileWords / 2)), words.AsSpan(0, tiles * tileWords));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRows(Slab buffer, int offset)
    {
        var rowLength = Layout.RowLength;
        var rows = new double[Math.Min(TilesAtOnce * Tile, Layout.Samples) * rowLength];
        for (var first = 0; first < Layout.Samples; first += TilesAtOnce * Tile)
        {
            var count = Math.Min(TilesAtOnce * Tile, Layout.Samples - first);
            for (var i = 0; i < count; i++)
            {
                rows[i * rowLength] = 1;
                space.Row(first + i).CopyTo(rows.AsSpan((i * rowLength) + 1));
            }

            if (Incomplete.Length > 0)
            {
                rows.AsSpan().Replace(double.NaN, 0);
            }

            buffer.Write(offset + (first * rowLength), rows.AsSpan(0, count * rowLength));
        }
    }

    private void WriteStrips(Slab buffer, int offset)
    {
        var strips = new double[4 * Lane.Pad(Layout.Samples)];
        for (var i = 0; i < Layout.Samples; i++)
        {
            var place = (i / Lane.Widest * 4 * Lane.Widest) + (i % Lane.Widest);
            strips[place] = 1;
            foreach (var cell in space.Row(i))
            {
                place += Lane.Widest;
                strips[place] = cell;
            }
        }

        buffer.Write(offset, strips);
    }

    private void WriteGaps(Slab buffer, int offset)
    {
        var records = new double[Layout.Samples];
        var gaps = new double[(Incomplete.Length + 1) * (1 + Layout.MostMissing)];
        for (var record = 1; record <= Incomplete.Length; record++)
        {
            var sample = Incomplete[record - 1];
            var own = gaps.AsSpan(record * (1 + Layout.MostMissing));
            var missing = 0;
            for (var a = 0; a < Layout.Dimension; a++)
            {
                if (double.IsNaN(space.Row(sample)[a]))
                {
                    own[++missing] = a;
                }
            }

            own[0] = missing;
            records[sample] = record;
        }

        buffer.Write(offset + Layout.GapRecords, records);
        buffer.Write(offset + Layout.Gaps, gaps);
    }
}
