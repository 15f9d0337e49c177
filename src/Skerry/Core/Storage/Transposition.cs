using System.Numerics;
using System.Runtime.CompilerServices;

namespace Skerry.Core;

/// <summary>Turns a dense matrix the other way round.</summary>
internal static class Transposition
{
    /// <summary>Rows taken together, so that each write fills whole cache lines.</summary>
    private const int TileRows = 32;

    /// <summary>Writes the transpose of a matrix that is stored row after row, as doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen<T>(ReadOnlySpan<T> source, int rows, int columns, Span<double> destination)
        where T : INumberBase<T>
    {
        for (var top = 0; top < rows; top += TileRows)
        {
            var bottom = Math.Min(top + TileRows, rows);
            for (var column = 0; column < columns; column++)
            {
                for (var row = top; row < bottom; row++)
                {
                    destination[(column * rows) + row] = double.CreateTruncating(source[(row * columns) + column]);
                }
            }
        }
    }
}
