using Skerry.Kernels;
using Skerry.Kernels.Search;

namespace Skerry.Factors;

/// <summary>The host's side of <see cref="MixtureSearch"/>: any number of searches, in one launch.</summary>
internal static class PartitionFinder
{
    /// <summary>The multiplications that a request may spend on a round of each of its trials, which sets how many it gets.</summary>
    private const double Budget = 6e7;

    /// <summary>Searches that start from fresh seeds are run twice apart, and the better is kept.</summary>
    private const int Repeats = 2;

    private const int FewestTrials = 6;
    private const int MostTrials = 64;

    public static FoundPartition[] Find(Backend backend, IReadOnlyList<PartitionRequest> requests, long seed)
    {
        if (requests.Count == 0)
        {
            return [];
        }

        List<float> points = [];
        Dictionary<SearchProblem, int> places = [];
        foreach (var problem in requests.Select(request => request.Problem).Distinct())
        {
            places[problem] = points.Count;
            points.AddRange(problem.Packed);
        }

        var layout = new Layout();
        List<Search> searches = [];
        foreach (var (r, request) in requests.Index())
        {
            var at = new SearchLayout(request.Problem.Samples, request.Problem.Dimension, request.Clusters);
            for (var repeat = 0; repeat < (request.Start is null && request.Clusters > 1 ? Repeats : 1); repeat++)
            {
                searches.Add(new Search(r, request, repeat, at, layout.Take(at.SearchLength / 2)));
            }
        }

        // The longest go first, so that no thread is left with one at the end.
        searches = [.. searches.OrderByDescending(search => Trials(search.Request) * RoundCost(search.Request))];
        using var problems = backend.Borrow<float>(points.ToArray());
        using var fields = backend.Borrow<int>(searches.SelectMany(search => Fields(search, places[search.Request.Problem])).ToArray());
        using var work = backend.Allocate(layout.Length);
        using var output = backend.Allocate(searches.Count);
        foreach (var search in searches.Where(search => search.Request.Start is not null))
        {
            work.WriteAs<int>(search.Work, search.Request.Start);
        }

        backend.Launch(new MixtureSearch(backend.GroupSize(128), seed), searches.Count, problems, fields, work, output);
        var scores = output.ToArray();
        return [.. searches.Index().GroupBy(entry => entry.Item.Number).OrderBy(repeats => repeats.Key)
            .Select(repeats => repeats.MaxBy(entry => scores[entry.Index]))
            .Select(best => Read(work, best.Item, scores[best.Index]))];
    }

    private static double RoundCost(PartitionRequest request)
    {
        double d = request.Problem.Dimension;
        return (request.Problem.Samples + (4 * d)) * (d + 8) * ((1.3 * request.Clusters) + (d / 2) + 6);
    }

    private static int Trials(PartitionRequest request) => request.Clusters == 1 ? 1
        : Math.Max(1, (int)(request.Effort * Math.Clamp(Budget / Repeats / RoundCost(request), FewestTrials, MostTrials)));

    private static int[] Fields(Search search, int problem)
    {
        var request = search.Request;
        var trials = Trials(request);
        var starts = request.Start is null ? (trials + 3) / 4 : 0;
        var fields = new int[SearchField.Count];
        fields[SearchField.Problem] = problem;
        fields[SearchField.Work] = checked(2 * search.Work);
        fields[SearchField.Samples] = request.Problem.Samples;
        fields[SearchField.Dimension] = request.Problem.Dimension;
        fields[SearchField.Clusters] = request.Clusters;
        fields[SearchField.Starts] = starts;
        fields[SearchField.Changes] = trials - Math.Max(starts, 1);
        fields[SearchField.Stream] = (request.Stream * Repeats) + search.Repeat;
        return fields;
    }

    private static FoundPartition Read(Slab work, Search search, double score)
    {
        var at = search.At;
        var problem = search.Request.Problem;
        var labels = new int[at.Samples];
        work.ReadAs<int>(search.Work, labels);
        var clusters = new float[at.Scatter - at.Counts];
        work.ReadAs<float>(search.Work + (at.Counts / 2), clusters);

        // The kernel's discriminants are of the scale matrix, which is the covariance times the degrees of freedom.
        var degrees = problem.Degrees + at.Samples;
        var constants = new double[search.Request.Clusters];
        var coefficients = new double[constants.Length][];
        for (var k = 0; k < constants.Length; k++)
        {
            var row = clusters.AsSpan(at.Discriminants - at.Counts + (k * at.Pitch), at.Dimension);
            coefficients[k] = Array.ConvertAll(row.ToArray(), value => degrees * value / problem.Unit);
            constants[k] = Math.Log(clusters[k] + problem.Concentration) - (0.5 * degrees * clusters[at.Lengths - at.Counts + k])
                - Vectors.Dot(coefficients[k], problem.Centre);
        }

        return new FoundPartition(labels, score, new LinearRule(constants, coefficients));
    }

    /// <summary>One job: which request it serves, and where its working arrays start, in doubles.</summary>
    private sealed record Search(int Number, PartitionRequest Request, int Repeat, SearchLayout At, int Work);
}
