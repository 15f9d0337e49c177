using System.Numerics;
using System.Runtime.CompilerServices;

namespace Skerry.Core;

/// <summary>
/// A sparse matrix as it comes from a file or a caller: compressed rows (CSR) or columns (CSC), not yet trusted. The arrays are
/// taken over and changed.
/// </summary>
/// <param name="Starts">Line k has the entries from Starts[k] up to Starts[k + 1].</param>
/// <param name="Positions">Where in its line each entry stands, from 0.</param>
/// <param name="Values">Each entry's value.</param>
/// <param name="LineLength">The number of places in a line.</param>
internal sealed record CompressedLines(int[] Starts, int[] Positions, float[] Values, int LineLength)
{
    private enum Finding
    {
        Sound,
        Repeated,
        Outside,
    }

    private int Lines => Starts.Length - 1;

    /// <summary>Checks the arrays and puts each line in order. Entries for one cell are added up, as SciPy and R's Matrix do.</summary>
    /// <param name="linesAreSamples">True for CSR of samples by variables. Otherwise the matrix is turned, which copies it.</param>
    /// <param name="threads">The most threads to use; null for one on each core.</param>
    /// <exception cref="SkerryException">The arrays do not describe a matrix.</exception>
    public SparseCells ToCells(bool linesAreSamples, int? threads)
    {
        RequireStarts();
        var worst = Parts.Run(Lines, Starts[Lines], threads, CheckAndSort).Max();
        if (worst == Finding.Outside)
        {
            throw SkerryException.Input(Text.Invariant($"The sparse matrix is damaged: an index is not between 0 and {LineLength - 1}."));
        }

        if (worst == Finding.Repeated)
        {
            AddUpRepeats();
        }

        return linesAreSamples ? new SparseCells(Starts, Positions, Values, Lines, LineLength) : Turned(threads);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsAscending(ReadOnlySpan<int> positions)
    {
        var k = 0;
        var faults = Vector<int>.Zero;
        for (; k + Vector<int>.Count < positions.Length; k += Vector<int>.Count)
        {
            faults |= Vector.GreaterThanOrEqual(new Vector<int>(positions[k..]), new Vector<int>(positions[(k + 1)..]));
        }

        var isAscending = faults == Vector<int>.Zero;
        for (; k + 1 < positions.Length; k++)
        {
            isAscending &= positions[k] < positions[k + 1];
        }

        return isAscending;
    }

    private void RequireStarts()
    {
        var isSound = Starts is [0, ..] && Starts[Lines] <= Math.Min(Positions.Length, Values.Length);
        for (var line = 0; isSound && line < Lines; line++)
        {
            isSound = Starts[line] <= Starts[line + 1];
        }

        if (!isSound)
        {
            throw SkerryException.Input(
                "The sparse matrix is damaged: its starts (indptr) must rise from 0 to the number of its indices and values.");
        }
    }

    private Finding CheckAndSort(int from, int to)
    {
        var finding = Finding.Sound;
        for (var line = from; line < to; line++)
        {
            var range = Starts[line]..Starts[line + 1];
            var positions = Positions.AsSpan(range);
            if (!IsAscending(positions))
            {
                positions.Sort(Values.AsSpan(range));
                finding = IsAscending(positions) ? finding : Finding.Repeated;
            }

            if (!positions.IsEmpty && (positions[0] < 0 || positions[^1] >= LineLength))
            {
                return Finding.Outside;
            }
        }

        return finding;
    }

    private void AddUpRepeats()
    {
        var kept = 0;
        var entry = 0;
        for (var line = 0; line < Lines; line++)
        {
            var end = Starts[line + 1];
            for (; entry < end; entry++)
            {
                if (kept > Starts[line] && Positions[kept - 1] == Positions[entry])
                {
                    Values[kept - 1] += Values[entry];
                    continue;
                }

                Positions[kept] = Positions[entry];
                Values[kept] = Values[entry];
                kept++;
            }

            Starts[line + 1] = kept;
        }
    }

    /// <summary>Each part takes a range of the samples from every line, so that no two write to the same place.</summary>
    private SparseCells Turned(int? threads)
    {
        var entries = Starts[Lines];
        MemoryBudget.Require(
            2.0 * (sizeof(int) + sizeof(float)) * entries,
            $"Turning a sparse matrix of {Text.Count(entries, "value")} to have samples in rows",
            "Save it with a compressed row for each sample (CSR), which needs half as much.");
        var rowStarts = new int[LineLength + 1];
        foreach (var sample in Positions.AsSpan(0, entries))
        {
            rowStarts[sample + 1]++;
        }

        for (var sample = 0; sample < LineLength; sample++)
        {
            rowStarts[sample + 1] += rowStarts[sample];
        }

        var columns = LargeArray.Uninitialized<int>(entries);
        var values = LargeArray.Uninitialized<float>(entries);
        var nextPlaces = rowStarts[..LineLength];
        Parts.Run(LineLength, entries, threads, (from, to) => Scatter(from, to, nextPlaces, columns, values));
        return new SparseCells(rowStarts, columns, values, LineLength, Lines);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int fromSample, int toSample, int[] nextPlaces, int[] columns, float[] values)
    {
        for (var line = 0; line < Lines; line++)
        {
            var range = Starts[line]..Starts[line + 1];
            ReadOnlySpan<int> samples = Positions.AsSpan(range);
            ReadOnlySpan<float> cells = Values.AsSpan(range);
            var found = samples.BinarySearch(fromSample);
            for (var k = found < 0 ? ~found : found; k < samples.Length && samples[k] < toSample; k++)
            {
                var place = nextPlaces[samples[k]]++;
                columns[place] = line;
                values[place] = cells[k];
            }
        }
    }
}
