using Skerry.Kernels;
using Skerry.Models.Bcvs;
using Skerry.Oracles;
using Skerry.Sampling;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Models;

/// <summary>
/// BCVS run forwards, with priors that do not follow the data. The kernel takes factors of 0 or more when it transforms them, so the
/// joint distribution is restricted to such data by rejection, which leaves every posterior as it is.
/// </summary>
internal sealed class BcvsJointModel : IJointModel
{
    private const int Samples = 4;

    private readonly BcvsSampler sampler;
    private readonly BcvsOptions options;
    private readonly TransformGrid? grid;
    private readonly BcvsExact exact;
    private readonly int factors;

    /// <param name="name">One of <see cref="BcvsCase.Named"/>.</param>
    /// <param name="samplerPrecision">A rho_0 for the sampler that the data do not follow, as a negative control.</param>
    public BcvsJointModel(string name, double? samplerPrecision = null)
    {
        (options, factors, var components) = BcvsCase.Named(name);
        options = options with { Prior = options.Prior with { Scale = 2, ExtraDegrees = 4, MeanPrecision = 0.15 } };
        grid = options.Transform == FactorTransform.None ? null : new TransformGrid(
            [.. Enumerable.Repeat<double[]>([0.05, 0.4], factors)], options.Transform == FactorTransform.Log ? [0] : [0, 0.5],
                [.. Enumerable.Repeat(options.Prior.Transform, factors)]);
        exact = new BcvsExact(
            options.Prior.MeanPrecision, options.Prior.Scale, options.Prior.ExtraDegrees, options.Noise == NoiseFactors.Joint);
        var believed = options with { Prior = options.Prior with { MeanPrecision = samplerPrecision ?? exact.Rho } };
        sampler = new BcvsSampler(new BcvsModel([.. Enumerable.Repeat(new double[Samples], factors)], believed, grid, standardise: false),
            Math.Min(components, Samples));
    }

    public Sampler Sampler => sampler;

    public void DrawPrior(Random random, Span<double> state)
    {
        BcvsState unknowns;
        do
        {
            var anchor = random.Next(factors);
            unknowns = new BcvsState(
                Partition(random),
                Each(f => options.Selection == FactorSelection.Free ? random.NextDouble() < options.Prior.Inclusion ? 1 : 0
                    : f <= anchor ? 1 : 0),
                Each(_ => grid is not null && random.NextDouble() < options.Prior.Transform ? 1 + random.Next(grid.Shifts) : 0),
                Each(_ => random.Next(grid?.Powers.Length ?? 1)));
        }
        while (!unknowns.Included.Contains(1) || TryData(random, unknowns) is null);

        unknowns.Write(sampler.Layout, state);
    }

    public void DrawData(Random random, Span<double> state, Span<double> data)
    {
        var unknowns = BcvsState.Read(sampler.Layout, state);
        var columns = default(double[][]);
        while (columns is null)
        {
            columns = TryData(random, unknowns);
        }

        for (var f = 0; f < factors; f++)
        {
            columns[f].CopyTo(data[Column(f)..]);
        }

        unknowns.Write(sampler.Layout, state);
    }

    public double[] Statistics(ReadOnlySpan<double> state, ReadOnlySpan<double> data)
    {
        var (labels, included, shifts, powers) = BcvsState.Read(sampler.Layout, state);
        var together = labels[0] == labels[1] ? 1.0 : 0;
        var statistics = new List<double>();
        for (var f = 0; f < factors; f++)
        {
            var apart = Math.Tanh(Math.Abs(data[Column(f)] - data[Column(f) + 1]));
            var size = Math.Tanh(data[Column(f)] / 3);
            double transformed = Math.Sign(shifts[f]);
            statistics.AddRange(included[f], shifts[f], powers[f] * transformed, together * apart, included[f] * apart,
                included[f] * together * apart, transformed * size);
        }

        return [together, labels.Distinct().Count(), labels.CountBy(label => label).Max(cluster => cluster.Value), .. statistics];
    }

    private int Column(int factor) => sampler.Layout.Data.Columns + ((factor + 1) * Lane.Pad(Samples));

    private int[] Each(Func<int, int> value) => [.. Enumerable.Range(0, factors).Select(value)];

    /// <summary>By Polya's urn, or the Chinese restaurant.</summary>
    private int[] Partition(Random random)
    {
        var labels = new int[Samples];
        var weight = options.Prior.Concentration;
        var components = sampler.Components;
        var process = options.Partitions == BcvsPartitions.DirichletProcess;
        do
        {
            for (var i = 0; i < Samples; i++)
            {
                var copies = random.NextDouble() * (i + (process ? weight : components * weight)) < i;
                labels[i] = copies ? labels[random.Next(i)] : process ? labels[..i].Distinct().Count() : random.Next(components);
            }
        }
        while (!process && labels.Distinct().Count() < components);

        return labels;
    }

    private double[][]? TryData(Random random, BcvsState unknowns)
    {
        double[][] columns = [.. Enumerable.Range(0, factors).Select(_ => new double[Samples])];
        var everyone = Enumerable.Range(0, Samples).ToArray();
        var roles = Enumerable.Range(0, factors).ToLookup(f => unknowns.Included[f]);
        var blocks = everyone.GroupBy(i => unknowns.Labels[i]).Select(cluster => (cluster.ToArray(), roles[1].ToArray()))
            .Concat(roles[0].Chunk(exact.JointNoise ? factors : 1).Select(noise => (everyone, noise)));
        foreach (var (members, own) in blocks)
        {
            foreach (var (i, row) in members.Zip(exact.DrawRows(random, members.Length, own.Length)))
            {
                foreach (var (f, y) in own.Zip(row))
                {
                    var shift = unknowns.Shifts[f];
                    var power = grid?.Powers[unknowns.Powers[f]];
                    columns[f][i] = shift == 0 ? y
                        : (power == 0 ? Math.Exp(y) : Math.Pow(Math.Max(0, y * power!.Value), 1 / power.Value)) - grid!.Gaps[f][shift - 1];
                    if (grid is not null && columns[f][i] < 0)
                    {
                        return null;
                    }
                }
            }
        }

        return columns;
    }
}
