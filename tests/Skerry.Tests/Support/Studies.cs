using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Preparing;

namespace Skerry.Tests.Support;

/// <summary>Simulated studies in each form that a table can be stored in. Sample i is in group i % groups.</summary>
public static class Studies
{
    public static TheoryData<string> Forms => ["double", "by sample", "by variable", "sparse"];

    /// <summary>Overdispersed counts at uneven depth, of which each group raises a tenth.</summary>
    public static double[,] Counts(int samples, int variables, int groups, int seed = 1, double gaps = 0)
    {
        var random = new Random(seed);
        var levels = new double[groups, variables];
        for (var j = 0; j < variables; j++)
        {
            var level = Math.Exp(3 * random.NextDouble());
            for (var k = 0; k < groups; k++)
            {
                levels[k, j] = level * (random.NextDouble() < 0.1 ? 6 : 1);
            }
        }

        var counts = new double[samples, variables];
        for (var i = 0; i < samples; i++)
        {
            var depth = 0.1 + (0.1 * random.NextDouble());
            for (var j = 0; j < variables; j++)
            {
                var count = MathNet.Numerics.Distributions.Poisson.Sample(
                    random, depth * levels[i % groups, j] * (0.5 + random.NextDouble()));
                counts[i, j] = random.NextDouble() < gaps ? double.NaN : count;
            }
        }

        return counts;
    }

    public static Table In(string form, double[,] values)
    {
        var table = new Table(values);
        var samples = table.SampleCount;
        var variables = table.VariableCount;
        var cells = Array.ConvertAll(table.Cells, cell => (float)cell);
        var stored = Array.FindAll(Indexes.UpTo(cells.Length), at => cells[at] != 0);
        var store = form switch
        {
            "by sample" => new SingleCells(cells, samples, variables, byVariable: false),
            "by variable" => new SingleCells(
                Array.ConvertAll(Indexes.UpTo(cells.Length), at => cells[(at % samples * variables) + (at / samples)]), samples, variables,
                    true),
            "sparse" => new SparseCells(
                Array.ConvertAll(Indexes.UpTo(samples + 1), i => Array.BinarySearch(stored, i * variables) is var at && at < 0 ? ~at : at),
                Array.ConvertAll(stored, at => at % variables),
                Array.ConvertAll(stored, at => cells[at]),
                samples,
                variables),
            _ => table.Store,
        };
        return new Table(store, table.SampleIds, table.Variables);
    }

    /// <summary>Runs a test on a study whose back end has so many bytes free and so many doubles of shared memory.</summary>
    internal static void Open(Table table, Action<Study> test, long memory = long.MaxValue, int shared = 1 << 20)
    {
        using var machine = new Machine(new SmallBackend(memory, shared), threads: 2);
        test(new Study(table, machine));
    }

    private sealed class SmallBackend(long memory, int shared) : Backend
    {
        private readonly CpuBackend cpu = new(threads: 2);

        public override string Name => cpu.Name;

        public override long FreeMemory => memory;

        public override int SharedLimit => shared;

        public override int TeamSize(int useful) => 1;

        public override Slab Allocate(long length) =>
            sizeof(double) * length <= memory ? cpu.Allocate(length) : throw new DeviceException("The buffer does not fit.");

        public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output) =>
            cpu.Run(kernel, jobs, input, state, output);

        public override void Launch<TKernel>(in TKernel kernel, int jobs, params ReadOnlySpan<Slab> buffers) =>
            cpu.Launch(kernel, jobs, buffers);

        public override void Dispose() => cpu.Dispose();
    }
}
