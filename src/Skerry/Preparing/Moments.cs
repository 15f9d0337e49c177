using Skerry.Kernels.Tables;

namespace Skerry.Preparing;

/// <summary>The known cells of each of some samples or variables, described.</summary>
internal sealed class Moments
{
    public Moments(int length)
    {
        Count = new int[length];
        Mean = new double[length];
        Squares = new double[length];
        Least = new double[length];
        Greatest = new double[length];
        Array.Fill(Least, double.PositiveInfinity);
        Array.Fill(Greatest, double.NegativeInfinity);
    }

    public int Length => Count.Length;

    public int[] Count { get; }

    /// <summary>0 where nothing is known.</summary>
    public double[] Mean { get; }

    /// <summary>The sum of squares about the mean.</summary>
    public double[] Squares { get; }

    public double[] Least { get; }

    public double[] Greatest { get; }

    /// <summary>Exactly 0 for a constant.</summary>
    public double[] Variance =>
        field ??= [.. Enumerable.Range(0, Length).Select(j => Least[j] < Greatest[j] ? Squares[j] / (Count[j] - 1) : 0)];

    /// <summary>The moments of several groups' cells taken together.</summary>
    public static Moments Pool(IReadOnlyList<Moments> groups)
    {
        var all = new Moments(groups[0].Length);
        foreach (var group in groups)
        {
            all.Add(group);
        }

        return all;
    }

    public void Add(Moments other)
    {
        for (var j = 0; j < Length; j++)
        {
            Add(j, other.Count[j], other.Mean[j], other.Squares[j], other.Least[j], other.Greatest[j]);
        }
    }

    /// <summary>Adds a kernel's <see cref="MomentPlane"/>s for so many items, to those from <paramref name="first"/> on.</summary>
    public void Add(ReadOnlySpan<float> planes, int pitch, int first, int items)
    {
        for (var j = 0; j < items; j++)
        {
            Add(
                first + j,
                (int)planes[(MomentPlane.Count * pitch) + j],
                planes[(MomentPlane.Mean * pitch) + j],
                planes[(MomentPlane.Squares * pitch) + j],
                planes[(MomentPlane.Least * pitch) + j],
                planes[(MomentPlane.Greatest * pitch) + j]);
        }
    }

    /// <summary>The update of Chan, Golub and LeVeque (1983).</summary>
    private void Add(int j, int count, double mean, double squares, double least, double greatest)
    {
        if (count == 0)
        {
            return;
        }

        var gap = mean - Mean[j];
        var step = gap * count / (Count[j] + count);
        Squares[j] += squares + (gap * step * Count[j]);
        Mean[j] += step;
        Count[j] += count;
        Least[j] = least < Least[j] ? least : Least[j];
        Greatest[j] = greatest > Greatest[j] ? greatest : Greatest[j];
    }
}
