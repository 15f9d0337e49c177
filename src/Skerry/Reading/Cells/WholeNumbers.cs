using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>What a variable's cells add up to, as long as all are whole numbers.</summary>
internal struct WholeNumbers
{
    public const int Bins = 16;

    public int Count;
    public bool HasFractions;
    public double Least;
    public double Most;
    public double Sum;
    public double Squares;

    /// <summary>By value modulo the number of bins, which tells values apart wherever they span less than that.</summary>
    public Frequencies Histogram;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, int times)
    {
        if (times == 0 || HasFractions || double.IsNaN(value))
        {
            return;
        }

        HasFractions = value != Math.Floor(value);
        Cover(value, value);
        Count += times;
        Sum += times * value;
        Squares += times * value * value;
        Histogram[(int)((long)value & (Bins - 1))] += times;
    }

    public void Add(in WholeNumbers other)
    {
        if (other.Count == 0)
        {
            return;
        }

        HasFractions |= other.HasFractions;
        Cover(other.Least, other.Most);
        Count += other.Count;
        Sum += other.Sum;
        Squares += other.Squares;
        for (var bin = 0; bin < Bins; bin++)
        {
            Histogram[bin] += other.Histogram[bin];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Cover(double least, double most)
    {
        Least = Count == 0 ? least : double.MinNative(Least, least);
        Most = Count == 0 ? most : double.MaxNative(Most, most);
    }

    [InlineArray(Bins)]
    public struct Frequencies
    {
        private int first;
    }
}
