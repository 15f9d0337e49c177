using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Kernels.Gaussian;
using static Skerry.Kernels.Gaussian.GaussianTableLayout;

namespace Skerry.Models.Gaussian;

/// <summary>The host's side of <see cref="GaussianProbabilityKernel"/>.</summary>
internal static class GaussianProbabilities
{
    /// <summary>Each sample's probability of each cluster given the parameters, averaged over some draws.</summary>
    /// <param name="sampler">What made the draws.</param>
    /// <param name="backend">Where.</param>
    /// <param name="draws">Relabelled.</param>
    /// <param name="deviant">The deviant cluster's label in them, if there is one.</param>
    /// <returns>Row-major, in millionths. A sample that single precision cannot serve has a row of NaN.</returns>
    public static double[] Average(GaussianSampler sampler, Backend backend, IReadOnlyList<Draw> draws, int? deviant)
    {
        var at = sampler.LayoutOn(backend);

        // The kernel wants the clusters that share a covariance first.
        int[] labels = [.. Enumerable.Range(0, at.Clusters).OrderBy(k => k == deviant)];
        var parameters = new double[draws.Count * at.Labels];
        for (var d = 0; d < draws.Count; d++)
        {
            var clusters = sampler.Draws.Clusters(draws[d].Values, deviant);
            WriteParameters(at, sampler.Space, Array.ConvertAll(labels, label => clusters[label]), parameters.AsSpan(d * at.Labels));
        }

        var kernel = new GaussianProbabilityKernel(at, draws.Count);
        using var answer = backend.AllocateWords((long)at.Table.Tiles * Tile * at.Clusters);
        using (var tiles = backend.Allocate(at.Table.Rows))
        {
            using var states = backend.Upload(parameters);
            using var scratch = backend.Allocate((long)at.Parts * kernel.ScratchLength);
            sampler.Space.Table.WriteTiles(tiles, 0);
            backend.Launch(kernel, at.Parts, tiles, states, scratch, answer);
        }

        return Read(at, answer, labels);
    }

    private static void WriteParameters(in GaussianLayout at, GaussianSpace space, NormalCluster[] clusters, Span<double> state)
    {
        var factor = default(Cholesky);
        double[][] inverseColumns = [];
        for (var k = 0; k < clusters.Length; k++)
        {
            if (k == 0 || k >= at.Sharing)
            {
                factor = space.Standardize(clusters[k]).Factor;
                inverseColumns = factor.InverseColumns();
            }

            var offsets = space.Standardize(clusters[k].Mean);
            factor.Whiten(offsets);
            state[at.LogWeights + k] = Math.Log(Math.Max(clusters[k].Weight, 1e-300));
            state[at.LogDeterminants + k] = -factor.HalfLogDeterminant;
            for (var a = 0; a < offsets.Length; a++)
            {
                state[at.Offsets + (a * at.Pitch) + k] = offsets[a];
                for (var b = 0; b <= a; b++)
                {
                    state[at.Factor + at.At(a, b) + k] = inverseColumns[b][a];
                }
            }
        }
    }

    /// <summary>The largest of a row takes up what rounding left over, so that the row adds up to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Read(in GaussianLayout at, Slab answer, int[] labels)
    {
        const int TilesAtOnce = 32;
        var clusters = at.Clusters;
        var probabilities = LargeArray.Uninitialized<double>(at.Samples * clusters);
        var words = new float[TilesAtOnce * Tile * clusters];
        for (var first = 0; first < at.Samples; first += TilesAtOnce * Tile)
        {
            var tiles = Math.Min(TilesAtOnce, at.Table.Tiles - (first / Tile));
            answer.ReadAs(first / 2 * clusters, words.AsSpan(0, tiles * Tile * clusters));
            for (var i = 0; i < Math.Min(tiles * Tile, at.Samples - first); i++)
            {
                var own = words.AsSpan((i / Tile * Tile * clusters) + (i % Tile));
                var row = probabilities.AsSpan((first + i) * clusters, clusters);
                var largest = 0;
                var total = 0.0;
                for (var k = 0; k < clusters; k++)
                {
                    var millionths = Math.Round(own[k * Tile] * 1e6);
                    row[labels[k]] = millionths / 1e6;
                    total += millionths;
                    largest = own[k * Tile] > own[largest * Tile] ? k : largest;
                }

                row[labels[largest]] = (Math.Round(own[largest * Tile] * 1e6) + 1e6 - total) / 1e6;
                if (own[0] < 0)
                {
                    row.Fill(double.NaN);
                }
            }
        }

        return probabilities;
    }
}
