using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Skerry.Kernels.Sparse;

namespace Skerry.Models.Sparse;

/// <summary>
/// Posterior means for groups of samples, in the kernel's units. In each draw a group's shift is the average of its members' shifts, and it
/// counts as shifted if most of them are. That needs no labels, so it describes the reported clusters however many the draw has.
/// </summary>
internal sealed class ShiftSummary
{
    private const int MostDraws = 2000;

    /// <summary>
    /// A variable can sit on an atom near zero at no cost. Only a shift of this many standard errors tells a group apart.
    /// </summary>
    private const double TellingErrors = 2;

    private readonly int variables;
    private readonly int[] groups;
    private readonly int[] sizes;

    // One draw's figures for the group in hand: the share of members that have a shift or a factor, and the moments of those.
    private readonly double[] shifted, scaled, shift, shiftSquare, factor;

    // Across the groups of one draw: whether any has a telling shift, whether any two differ, and the first group's figures.
    private readonly bool[] isMarkerOfAny, differs;
    private readonly double[] firstShift, firstFactor;

    /// <param name="draws">Relabelled.</param>
    /// <param name="groups">Each sample's group, from 0.</param>
    /// <param name="variables">How many there are.</param>
    public ShiftSummary(IReadOnlyList<Draw> draws, int[] groups, int variables)
    {
        this.variables = variables;
        this.groups = groups;
        sizes = new int[groups.Max() + 1];
        Array.ForEach(groups, group => sizes[group]++);
        shifted = Row();
        scaled = Row();
        shift = Row();
        shiftSquare = Row();
        factor = Row();
        firstShift = Row();
        firstFactor = Row();
        isMarkerOfAny = new bool[variables];
        differs = new bool[variables];
        Importance = Row();
        Inclusion = Rows();
        VarianceInclusion = Rows();
        MarkerProbabilities = Rows();
        Shifts = Rows();
        Means = Rows();
        Variances = Rows();
        var some = Spread.Of(draws, MostDraws);
        Array.ForEach(some, Add);
        double[][] sums = [Importance, .. Inclusion, .. VarianceInclusion, .. MarkerProbabilities, .. Shifts, .. Means, .. Variances];
        foreach (var row in sums)
        {
            TensorPrimitives.Divide(row, some.Length, row);
        }

        Variances = [.. Variances.Zip(Means, (squares, means) =>
            squares.Zip(means, (square, mean) => Math.Max(square - (mean * mean), 1e-12 * square)).ToArray())];

        double[] Row() => new double[variables];

        double[][] Rows() => Array.ConvertAll(sizes, _ => Row());
    }

    /// <summary>The probability that a variable has a telling shift in some group, and not alike in all.</summary>
    public double[] Importance { get; }

    /// <summary>Groups by variables: the probability of a shift of the mean.</summary>
    public double[][] Inclusion { get; }

    public double[][] VarianceInclusion { get; }

    /// <summary>Groups by variables: the probability of a shift, of either kind, that is large enough to tell the group apart.</summary>
    public double[][] MarkerProbabilities { get; }

    public double[][] Shifts { get; }

    /// <summary>mu_j + mu_cj, measured from the column's mean.</summary>
    public double[][] Means { get; }

    /// <summary>The variance of a new cell about <see cref="Means"/>.</summary>
    public double[][] Variances { get; }

    private void Add(Draw draw)
    {
        var parameters = new SparseParameters(draw.Extra, variables);
        var members = new int[sizes.Length, parameters.Clusters];
        for (var i = 0; i < groups.Length; i++)
        {
            members[groups[i], draw.SampledLabel[draw.Labels[i]]]++;
        }

        for (var group = 0; group < sizes.Length; group++)
        {
            for (var cluster = 0; cluster < parameters.Clusters; cluster++)
            {
                if (members[group, cluster] > 0)
                {
                    AddMembers(parameters, cluster, (double)members[group, cluster] / sizes[group]);
                }
            }

            CloseGroup(parameters, group);
        }

        for (var j = 0; j < variables; j++)
        {
            Importance[j] += isMarkerOfAny[j] && differs[j] ? 1 : 0;
            isMarkerOfAny[j] = differs[j] = false;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMembers(SparseParameters parameters, int cluster, double share)
    {
        foreach (var (j, value) in parameters.Shifts(Kind.Shift, cluster))
        {
            shifted[j] += share;
            shift[j] += share * value;
            shiftSquare[j] += share * value * value;
        }

        foreach (var (j, value) in parameters.Shifts(Kind.Factor, cluster))
        {
            scaled[j] += share;
            factor[j] += share * (value - 1.0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseGroup(SparseParameters parameters, int group)
    {
        const double Most = 0.5 + 1e-9;
        var levels = parameters.Levels;
        var noise = parameters.Variances;
        var means = Means[group];
        var squares = Variances[group];
        for (var j = 0; j < variables; j++)
        {
            double level = levels[j];
            var variance = noise[j] * Math.Max(1 + factor[j], 1e-15);
            means[j] += level + shift[j];
            squares[j] += (level * (level + (2 * shift[j]))) + shiftSquare[j] + variance;
            if (group == 0)
            {
                firstShift[j] = shift[j];
                firstFactor[j] = factor[j];
            }

            differs[j] |= shift[j] != firstShift[j] || factor[j] != firstFactor[j];
            if (shifted[j] + scaled[j] > 0)
            {
                Shifts[group][j] += shift[j];
                Inclusion[group][j] += shifted[j] > Most ? 1 : 0;
                VarianceInclusion[group][j] += scaled[j] > Most ? 1 : 0;

                // The log of a variance has a standard error of sqrt(2 / n).
                var least = TellingErrors / Math.Sqrt(sizes[group]);
                var isMarker = (shifted[j] > Most && Math.Abs(shift[j]) > least * Math.Sqrt(variance))
                    || (scaled[j] > Most && Math.Abs(Math.Log(variance / noise[j])) > least * Math.Sqrt(2));
                MarkerProbabilities[group][j] += isMarker ? 1 : 0;
                isMarkerOfAny[j] |= isMarker;
                shifted[j] = scaled[j] = shift[j] = shiftSquare[j] = factor[j] = 0;
            }
        }
    }
}
