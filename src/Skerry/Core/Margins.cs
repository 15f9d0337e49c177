using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Skerry.Core;

/// <summary>Totals of each sample, or of each variable, over its cells that are not missing.</summary>
internal sealed class Margins
{
    private Margins(int count)
    {
        Present = new double[count];
        Sum = new double[count];
        Fingerprint = new double[count];
        Least = new double[count];
        Most = new double[count];
        Array.Fill(Least, double.PositiveInfinity);
        Array.Fill(Most, double.NegativeInfinity);
    }

    /// <summary>The number of cells that are not missing.</summary>
    public double[] Present { get; }

    public double[] Sum { get; }

    /// <summary>A sum with arbitrary weights. It is equal for equal lines, and almost never for others.</summary>
    public double[] Fingerprint { get; }

    public double[] Least { get; }

    public double[] Most { get; }

    /// <summary>Both margins from one pass over the store, in its own order.</summary>
    /// <param name="store">The cells.</param>
    /// <param name="leftOut">Variables whose cells count as missing.</param>
    public static (Margins Samples, Margins Variables) Of(CellStore store, params int[] leftOut)
    {
        var byVariable = store is SingleCells { ByVariable: true };
        var lines = new Margins(byVariable ? store.Variables : store.Samples);
        var length = byVariable ? store.Samples : store.Variables;
        var weights = Weights(Math.Max(store.Samples, store.Variables));
        var parts = Parts.Run(lines.Sum.Length, store.Count, threads: null, (from, to) => store is SparseCells sparse && leftOut is []
            ? lines.AddSparse(sparse, from, to, weights)
            : lines.AddDense(store, from, to, length, weights, leftOut));
        var crossing = parts[0];
        foreach (var part in parts.AsSpan(1))
        {
            crossing.Add(part);
        }

        return byVariable ? (crossing, lines) : (lines, crossing);
    }

    /// <summary>The weights are padded, as lines are, to whole vectors.</summary>
    private static double[] Weights(int count)
    {
        var random = new Random(1);
        var weights = new double[Padded(count)];
        for (var k = 0; k < weights.Length; k++)
        {
            weights[k] = 1 + random.NextDouble();
        }

        return weights;
    }

    private static int Padded(int count) => count + Vector<double>.Count - (count % Vector<double>.Count);

    private static Span<Vector<double>> Vectors(double[] values) => MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());

    private void Add(Margins other)
    {
        for (var k = 0; k < Sum.Length; k++)
        {
            Present[k] += other.Present[k];
            Sum[k] += other.Sum[k];
            Fingerprint[k] += other.Fingerprint[k];
            Least[k] = Math.Min(Least[k], other.Least[k]);
            Most[k] = Math.Max(Most[k], other.Most[k]);
        }
    }

    /// <summary>Fills in the margins of some lines, and returns their share of the margins that cross them.</summary>
    private Margins AddDense(CellStore store, int from, int to, int length, double[] weights, int[] leftOut)
    {
        var padded = new Margins(Padded(length));
        var cells = new double[Padded(length)];
        Array.Fill(cells, double.NaN);
        for (var line = from; line < to; line++)
        {
            if (store is SingleCells { ByVariable: true })
            {
                store.CopyColumn(line, cells);
                cells.AsSpan(0, leftOut.Contains(line) ? length : 0).Fill(double.NaN);
            }
            else
            {
                store.CopyRow(line, cells);
                Array.ForEach(leftOut, variable => cells[variable] = double.NaN);
            }

            AddLine(line, Vectors(cells), weights, padded);
        }

        var crossing = new Margins(length);
        crossing.Add(padded);
        return crossing;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLine(int line, ReadOnlySpan<Vector<double>> cells, double[] weights, Margins crossing)
    {
        var cellWeights = Vectors(weights);
        var crossingPresent = Vectors(crossing.Present);
        var crossingSum = Vectors(crossing.Sum);
        var crossingFingerprint = Vectors(crossing.Fingerprint);
        var crossingLeast = Vectors(crossing.Least);
        var crossingMost = Vectors(crossing.Most);
        var lineWeight = new Vector<double>(weights[line]);
        var infinity = new Vector<double>(double.PositiveInfinity);
        var present = Vector<double>.Zero;
        var sum = Vector<double>.Zero;
        var fingerprint = Vector<double>.Zero;
        var least = infinity;
        var most = -infinity;
        for (var k = 0; k < cells.Length; k++)
        {
            var isMissing = Vector.IsNaN(cells[k]);
            var one = Vector.AndNot(Vector<double>.One, isMissing);
            var value = Vector.AndNot(cells[k], isMissing);
            var forLeast = value + (infinity & isMissing);
            var forMost = value - (infinity & isMissing);
            present += one;
            sum += value;
            fingerprint += value * cellWeights[k];
            least = Vector.MinNative(least, forLeast);
            most = Vector.MaxNative(most, forMost);
            crossingPresent[k] += one;
            crossingSum[k] += value;
            crossingFingerprint[k] += value * lineWeight;
            crossingLeast[k] = Vector.MinNative(crossingLeast[k], forLeast);
            crossingMost[k] = Vector.MaxNative(crossingMost[k], forMost);
        }

        Present[line] = Vector.Sum(present);
        Sum[line] = Vector.Sum(sum);
        Fingerprint[line] = Vector.Sum(fingerprint);
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            Least[line] = Math.Min(Least[line], least[lane]);
            Most[line] = Math.Max(Most[line], most[lane]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Margins AddSparse(SparseCells store, int from, int to, double[] weights)
    {
        var variables = new Margins(store.Variables);
        var entries = new int[store.Variables];
        for (var sample = from; sample < to; sample++)
        {
            var columns = store.ColumnsOf(sample);
            var values = store.ValuesOf(sample);
            for (var k = 0; k < columns.Length; k++)
            {
                entries[columns[k]]++;
                if (!float.IsNaN(values[k]))
                {
                    AddCell(sample, values[k], weights[columns[k]]);
                    variables.AddCell(columns[k], values[k], weights[sample]);
                }
            }

            AddZeros(sample, store.Variables - columns.Length);
        }

        for (var variable = 0; variable < entries.Length; variable++)
        {
            variables.AddZeros(variable, to - from - entries[variable]);
        }

        return variables;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddCell(int line, double value, double weight)
    {
        Present[line]++;
        Sum[line] += value;
        Fingerprint[line] += value * weight;
        Least[line] = double.MinNative(Least[line], value);
        Most[line] = double.MaxNative(Most[line], value);
    }

    private void AddZeros(int line, int count)
    {
        if (count > 0)
        {
            Present[line] += count;
            Least[line] = Math.Min(Least[line], 0);
            Most[line] = Math.Max(Most[line], 0);
        }
    }
}
