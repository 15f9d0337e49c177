using Skerry.Results;

namespace Skerry.Pipeline;

/// <summary>One of a run's nested partitions. Each cluster of a level lies within one cluster of every coarser level.</summary>
/// <param name="Labels">Each sample's cluster, from 0 by falling size.</param>
/// <param name="Weakest">The separation of its least separated pair; null for one cluster.</param>
internal sealed record Level(int[] Labels, Separation? Weakest)
{
    private const int MostCoarser = 8;
    private const int MostFiner = 3;

    /// <summary>With more samples than this, only half as many coarser levels are kept, since each is a long column to write.</summary>
    private const int ManySamples = 20_000;

    public int Clusters { get; } = Labels.Max() + 1;

    public string Name => Text.Invariant($"k{Clusters}");

    /// <summary>
    /// From coarse to fine. The fitted clusters are first divided as the survey's finest partition divides them. The least separated pair
    /// is then merged again and again, within the fitted clusters until those are whole. Of the levels on the way, those are kept that
    /// stand apart most clearly better than the next finer one.
    /// </summary>
    /// <param name="points">Every sample.</param>
    /// <param name="fitted">Their clusters, which are always one of the levels.</param>
    /// <param name="survey">Gives the finest partition.</param>
    /// <param name="priorWeight">For a number of samples, the weight with which separations are measured.</param>
    public static List<Level> Around(Points points, int[] fitted, Survey survey, Func<int, double> priorWeight)
    {
        var pieces = Divide(points, fitted, survey);
        var firstOfPiece = Enumerable.Range(0, pieces.Length).DistinctBy(i => pieces[i]).OrderBy(i => pieces[i]).ToArray();
        int[] rows = [.. Subsample.Rows(points.Count, Subsample.MostSearched).Union(firstOfPiece).Order()];
        var searched = points.Rows(rows).Centred();
        var clusters = fitted.Max() + 1;

        // A step holds the cluster of each piece, named after one of its pieces.
        List<(int[] OfPiece, int Clusters, Separation Weakest)> steps = [];
        int[] ofPiece = [.. Enumerable.Range(0, firstOfPiece.Length)];
        for (var count = ofPiece.Length; count > 1; count--)
        {
            var partition = new Partition(searched, Array.ConvertAll(rows, i => ofPiece[pieces[i]]));
            var member = Array.ConvertAll([.. Enumerable.Range(0, count)], k => rows[Array.IndexOf(partition.Labels, k)]);
            var pairs = Separation.OfPairs(partition, priorWeight(rows.Length));
            steps.Add((ofPiece, count, pairs.MinBy(pair => pair.Margin)!));
            var merged = pairs.Where(pair => count <= clusters || fitted[member[pair.First]] == fitted[member[pair.Second]])
                .MinBy(pair => pair.Margin)!;
            var from = ofPiece[pieces[member[merged.Second]]];
            var into = ofPiece[pieces[member[merged.First]]];
            ofPiece = Array.ConvertAll(ofPiece, cluster => cluster == from ? into : cluster);
        }

        var clearestFirst = steps.Index()
            .OrderByDescending(step => step.Index == 0 ? double.MaxValue : step.Item.Weakest.Value / steps[step.Index - 1].Weakest.Value)
            .Select(step => step.Item).ToList();
        var own = new Level(fitted, clearestFirst.Where(step => step.Clusters == clusters).Select(step => step.Weakest).FirstOrDefault());
        var coarser = points.Count > ManySamples ? MostCoarser / 2 : MostCoarser;
        return [.. clearestFirst.Where(step => step.Clusters < clusters).Take(coarser)
            .Concat(clearestFirst.Where(step => step.Clusters > clusters).Take(MostFiner))
            .Select(step => new Level(Renumber(pieces, step.OfPiece), step.Weakest))
            .Append(own).OrderBy(level => level.Clusters)];
    }

    public int[] Sizes() => Count(Labels, Clusters);

    private static int[] Count(int[] labels, int clusters)
    {
        var sizes = new int[clusters];
        foreach (var label in labels)
        {
            sizes[label]++;
        }

        return sizes;
    }

    /// <summary>Each sample's cluster by falling size, given its piece and each piece's cluster.</summary>
    private static int[] Renumber(int[] pieces, int[] ofPiece)
    {
        var sizes = new int[ofPiece.Length];
        foreach (var (piece, size) in Count(pieces, ofPiece.Length).Index())
        {
            sizes[ofPiece[piece]] += size;
        }

        int[] bySize = [.. Enumerable.Range(0, sizes.Length).OrderByDescending(cluster => sizes[cluster])];
        var numbers = Array.ConvertAll(ofPiece, cluster => Array.IndexOf(bySize, cluster));
        return Array.ConvertAll(pieces, piece => numbers[piece]);
    }

    /// <summary>
    /// Gives each of the finest clusters to the fitted cluster that holds most of it, and each sample to the nearest of those that its
    /// fitted cluster was given.
    /// </summary>
    private static int[] Divide(Points points, int[] fitted, Survey survey)
    {
        if (survey.Finest.Length == 0 || survey.Finest.Max() <= fitted.Max())
        {
            return fitted;
        }

        var finest = new Partition(points.Rows(survey.Rows), survey.Finest);
        var parts = finest.Labels.Zip(survey.Rows).GroupBy(sample => sample.First, sample => fitted[sample.Second])
            .ToLookup(part => part.CountBy(cluster => cluster).MaxBy(cluster => cluster.Value).Key, part => part.Key);
        return Membership.BySize([.. fitted.Select((cluster, i) => parts.Contains(cluster)
            ? parts[cluster].MinBy(part => Points.SquaredDistance(points[i], finest.Centres[part]))
            : finest.Clusters + cluster)]);
    }
}
