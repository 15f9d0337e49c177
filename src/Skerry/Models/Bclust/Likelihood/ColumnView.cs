using System.Collections;

namespace Skerry.Models.Bclust;

/// <summary>One column of a matrix that is kept by rows, without a copy.</summary>
internal sealed class ColumnView(double[][] rows, int column) : IReadOnlyList<double>
{
    public int Count => rows.Length;

    public double this[int index] => rows[index][column];

    public IEnumerator<double> GetEnumerator() => rows.Select(row => row[column]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
