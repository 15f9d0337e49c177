using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Kernels;
using Skerry.Models.Bclust;
using Skerry.Ptx;

namespace Skerry.Bench;

/// <summary>
/// What each model asks of a GPU, counted by interpreting the PTX that one would be given. No time is measured. SKERRY_CHECK keeps the rows
/// whose name contains it, and adds a row for each launch.
/// </summary>
internal sealed class CountsSuite : ISuite
{
    /// <summary>A multiple of the period of every occasional move, so that each has its share.</summary>
    private const int Sweeps = 8;

    private const int BurnIn = 64;
    private const int MostLaunchesShown = 24;

    public string Name => "counts";

    public string Description => "launches, critical path and threads at work of each model's kernels, from their PTX";

    public bool IsDefault => false;

    public void Run()
    {
        Console.WriteLine("A sweep is the mean of those that follow a burn-in on the CPU, for one chain unless the row says otherwise.");
        CountsTable.Header("work", "launches");
        var gaussian = new GaussianOptions { Clusters = 5, Deviant = DeviantCluster.No, Covariance = CovarianceForm.Separate, Chains = 1 };
        CountSweeps("gaussian, 10,000 x 16, 5 clusters", () => Blobs(10_000, 16), gaussian);
        var bcvs = new BcvsOptions { Clusters = 5, Factors = 8, Chains = 1 };
        CountSweeps("bcvs, 400 x 8, 5 clusters", () => Blobs(400, 8), bcvs);
        CountSweeps("bcvs, the same with 8 temperatures", () => Blobs(400, 8), bcvs with { Temperatures = 8 });
        CountSweeps("sparse, 38 x 2,000", () => Simulated("lian-3", 38, 2000), new SparseOptions { Chains = 1 }, sweeps: 4);
        CountSweeps("bclass, 40,000 x 12, 8 groups", () => BClassTables.Mixed(40_000, 12), new BClassOptions { Groups = 8, Chains = 1 });
        var range = gaussian with { Clusters = ClusterRange.Parse("2..9"), Chains = 4 };
        CountSweeps("a range of K: 10,000 x 8, 2 to 9 clusters, 4 chains", () => Blobs(10_000, 8), range, sweeps: 1);
        CountBclust(samples: 64, variables: 2000);
    }

    private static Table Blobs(int samples, int variables) =>
        Simulation.Draw("blobs", new() { Samples = samples, Variables = variables, Clusters = 5 }).Table;

    private static Table Simulated(string scenario, int samples, int variables) =>
        Simulation.Draw(scenario, new() { Samples = samples, Variables = variables }).Table;

    /// <summary>Fits on the CPU, lengthens the run on the interpreter, and counts the launches of the sampler's own kernel.</summary>
    private static void CountSweeps(string name, Func<Table> draw, SamplerOptions options, int sweeps = Sweeps)
    {
        if (!CountsTable.IsChosen(name))
        {
            return;
        }

        var table = draw();
        var chains = new ChainsInMemory();
        options = options with { BurnIn = BurnIn, Sweeps = Sweeps, Thin = 1, Temperatures = options.Temperatures ?? 1 };
        Fit(table, options, new CpuBackend(), chains);
        var driver = new PtxDriver();
        Fit(table, options with { Sweeps = Sweeps + sweeps }, driver.Open(), chains);
        var launches = driver.Launches.FindAll(launch => launch.Kernel.GenericTypeArguments.Any(typeof(ISweepLayout).IsAssignableFrom));
        Print($"{name}: a sweep", launches, sweeps);
    }

    private static void Fit(Table table, SamplerOptions options, Backend backend, IChainStore chains)
    {
        var job = Job.Prepare(table, options);
        using var machine = new Machine(backend);
        ((IModelOptions)job.Options).Fit(new FitContext(job, machine) { Chains = chains });
    }

    private static void CountBclust(int samples, int variables)
    {
        if (!CountsTable.IsChosen("bclust"))
        {
            return;
        }

        var problem = new BclustProblem(samples, variables);
        var driver = new PtxDriver();
        using var backend = driver.Open();
        problem.Search(backend);
        var merges = samples - 1;
        var traffic = backend.Traffic with { };
        Print($"bclust, {samples} x {variables:N0}: a merge", driver.Launches, merges);

        using var store = ClusterStore.OfIndividuals(backend, problem.Data, BclustProblem.Gaussian, MergeScore.Exact, spare: 1);
        store.Update([.. Enumerable.Range(0, samples).Select(t => store.Enter(t, samples, samples))]);
        SlotPair[] pairs =
            [.. Enumerable.Range(0, samples).SelectMany(i => Enumerable.Range(0, i).Select(j => new SlotPair(j, i, samples)))];
        driver.Launches.Clear();
        store.Score(pairs, precise: false, new double[pairs.Length], new double[pairs.Length]);
        Print("bclust: the screen of all pairs", driver.Launches, 1);
        var terms = (double)pairs.Length * variables;
        Console.WriteLine(
            $"\nA merge of bclust takes {(double)traffic.Waits / merges:0.00} waits and {(double)traffic.Writes / merges:0.00} writes.");
        Console.WriteLine(
            $"A term takes {driver.Total.Doubles / terms:0.00} double and {driver.Total.Singles / terms:0.0} single instructions.");
    }

    private static void Print(string name, List<(Type Kernel, Counts Counts)> launches, int repeats)
    {
        var total = Counts.Sum(launches.Select(launch => launch.Counts));
        var each = Math.Max((double)total.Launches / repeats, 1);
        CountsTable.Row(name, $"{each:0.#}", total, repeats, launches.Select(launch => launch.Kernel));
        foreach (var (kernel, counts) in launches.Take(CountsTable.IsFiltered ? MostLaunchesShown : 0))
        {
            CountsTable.Row($"  {KernelCompiler.NameOf(kernel)}", "1", counts, 1, []);
        }
    }

    private sealed class ChainsInMemory : IChainStore
    {
        private readonly Dictionary<(string Candidate, int Number), Chain> saved = [];

        public Chain? Load(string candidate, int chain) => saved.GetValueOrDefault((candidate, chain));

        public void Save(string candidate, Chain chain) => saved[(candidate, chain.Number)] = chain;

        public void Choose(string candidate)
        {
        }
    }
}
