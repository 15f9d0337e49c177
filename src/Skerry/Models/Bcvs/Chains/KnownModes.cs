using Skerry.Kernels;
using Skerry.Kernels.Bcvs;
using Skerry.Posterior;

namespace Skerry.Models.Bcvs;

/// <summary>
/// The partitions between which a sweep tries to jump: the highest modes that a few searches find. Like <see cref="SampleGroups"/> they
/// only guide proposals. Their random numbers are fixed, so every chain of a fit has the same ones wherever and whenever it runs.
/// </summary>
internal static class KnownModes
{
    private const int Searches = 8;
    private const int MostModes = 6;

    /// <summary>On a larger table the searches cost much, and so many samples seldom leave two modes of like weight.</summary>
    private const int MostSamples = 1000;

    /// <summary>Partitions that differ in fewer samples are the same mode.</summary>
    private const int FewestMovers = 3;

    /// <summary>A peak this far below the highest, in log density, is not worth a jump.</summary>
    private const double Deepest = 12;

    public static int[][] Find(BcvsSampler sampler)
    {
        var model = sampler.Model;
        if (model.Options.Partitions != BcvsPartitions.Finite || model.Samples > MostSamples)
        {
            return [];
        }

        var peaks = new List<(BcvsState State, double LogPosterior)>();
        for (var search = 0; search < Searches; search++)
        {
            new BcvsStart(sampler, new RandomKey(0, search)).Search(model.Options.Starts, peaks);
        }

        // Rounded, so that rounding errors do not order equal peaks.
        var ranked = peaks.OrderByDescending(peak => Math.Round(peak.LogPosterior, 6)).ToList();
        var modes = new List<int[]>();
        foreach (var (state, _) in ranked.TakeWhile(peak => peak.LogPosterior > ranked[0].LogPosterior - Deepest))
        {
            if (modes.Count < MostModes && modes.All(mode => Movers(mode, Matched(mode, state.Labels)).Length >= FewestMovers))
            {
                modes.Add(state.Labels);
            }
        }

        return [.. modes];
    }

    /// <summary>The model's data, followed by a <see cref="Jump"/> each way between every two modes.</summary>
    public static double[] WithJumps(BcvsModel model, DataLayout at, int[][] modes)
    {
        var jumps = new List<int[]>();
        for (var a = 0; a < modes.Length; a++)
        {
            for (var b = 0; b < a; b++)
            {
                var other = Matched(modes[a], modes[b]);
                jumps.Add(Record(model, modes[a], other));
                jumps.Add(Record(model, other, modes[a]));
            }
        }

        if (jumps.Count == 0)
        {
            return model.Data;
        }

        var starts = jumps.Select((_, j) => (double)(jumps.Count + jumps.Take(j).Sum(jump => jump.Length)));
        double[] data = [.. model.Data, .. starts, .. jumps.SelectMany(jump => jump).Select(value => (double)value)];
        data[at.Jumps] = jumps.Count;
        return data;
    }

    private static int[] Record(BcvsModel model, int[] origin, int[] destination)
    {
        var movers = Movers(origin, destination);
        var record = new List<int> { movers.Length };
        for (var cluster = 0; cluster <= origin.Max(); cluster++)
        {
            var member = Representative(model, destination, origin, cluster);
            record.AddRange(Representative(model, origin, destination, cluster), member, origin[member]);
        }

        foreach (var sample in movers)
        {
            record.AddRange(sample, origin[sample], destination[sample]);
        }

        return [.. record];
    }

    /// <summary>The member of a cluster that is nearest its centre, and if possible is in it under both partitions.</summary>
    private static int Representative(BcvsModel model, int[] labels, int[] other, int cluster)
    {
        int[] members = [.. Enumerable.Range(0, labels.Length).Where(i => labels[i] == cluster)];
        var centre = Array.ConvertAll(model.Factors, factor => members.Average(i => factor[i]));
        return members.MinBy(i => (other[i] != cluster, model.Factors.Select((factor, f) => Math.Pow(factor[i] - centre[f], 2)).Sum()));
    }

    /// <summary>The labels, renumbered to agree with the reference in as many samples as possible.</summary>
    private static int[] Matched(int[] reference, int[] labels)
    {
        var clusters = reference.Max() + 1;
        var cost = new double[clusters * clusters];
        for (var i = 0; i < labels.Length; i++)
        {
            cost[(labels[i] * clusters) + reference[i]]--;
        }

        var match = Assignment.Solve(cost, clusters, clusters);
        return Array.ConvertAll(labels, label => match[label]);
    }

    private static int[] Movers(int[] origin, int[] destination) =>
        [.. Enumerable.Range(0, origin.Length).Where(i => origin[i] != destination[i])];
}
