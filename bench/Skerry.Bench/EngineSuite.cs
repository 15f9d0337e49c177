using System.Numerics.Tensors;
using Skerry.Compute;
using Skerry.Factors;
using Skerry.Pipeline;
using Skerry.Preparing;

namespace Skerry.Bench;

/// <summary>The kernels of a large run, each against what bounds it: the rate at which memory can be read, or the multiply-adds.</summary>
internal sealed class EngineSuite : ISuite
{
    private const int Samples = 30_000;
    private const int Variables = 2000;
    private const int Groups = 10;
    private const int Directions = 48;

    public string Name => "engine";

    public string Description => "each pass over a large table against the memory's bandwidth or the peak of multiply-adds, on one core";

    public bool IsDefault => true;

    public void Run()
    {
        var random = new Random(1);
        var cells = LargeArray.Uninitialized<float>(Samples * Variables);
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at] = random.Next(4) == 0 ? 1 + random.Next(at / Variables % Groups == at % 100 ? 30 : 3) : 0;
        }

        var bandwidth = sizeof(float) * (double)cells.Length / Measure.Seconds(() => TensorPrimitives.Sum<float>(cells), runs: 20);
        var peak = 2 * Peak.FmaPerSecond(Peak.Widths[0]);
        Console.WriteLine(
            $"One core reads {bandwidth / 1e9:0.0} GB/s, and does {peak / 1e9:0} billion single-precision multiply-adds a second.");
        Console.WriteLine($"The table is {Samples:N0} x {Variables:N0} counts, of which a quarter are not zero.");
        Measure.Header("pass", "table", "ms", "limit", "share of it");
        foreach (var (form, store) in Forms(cells))
        {
            using var machine = new Machine(Device.Cpu, threads: 1);
            var study = new Study(
                new Table(store, new string[Samples], [.. Enumerable.Range(0, Variables).Select(j => new Variable($"{j}"))]), machine);
            var steps = new PreparationOptions
            {
                Floor = 0,
                Depth = 1,
                Shift = 1,
                Log2 = true,
                CenterSamples = true,
                Center = Centering.Mean
            };
            var view = study.View(steps);
            var table = view.Recipe.Source;
            var members = Indexes.ByLabel(Array.ConvertAll(study.Samples, i => i % Groups), Groups);
            var reading = StoredLines.BytesOf(store) / bandwidth;
            using var rows = new PanelStream(view.Recipe, study.Samples, gap: 0);
            using var iteration = new SubspaceIteration(
                study.Backend, RandomizedPca.RandomStart(Variables * Directions), Directions, [[.. Enumerable.Repeat(1f, Variables)]]);
            Row("samples' depths", form, "memory", reading, () =>
                study.OnDevice.SampleMoments(CellTransform.None, study.Samples, study.Numeric));
            Row("logs, and variables' moments", form, "memory", reading, () => table.VariableMoments(members));
            Row("logs, and prepared rows", form, "memory", reading, () => _ = rows.Panels().Count());
            Row("marker ranks", form, "memory", reading, () => AreaUnderCurve.Of(study, steps, members));
            Row("a step of the components", form, "multiply-adds", 2.0 * cells.Length * Directions / peak, () =>
                iteration.Advance(rows, 1));
        }
    }

    private static void Row(string pass, string form, string limit, double least, Action work)
    {
        var seconds = Measure.Seconds(work);
        Measure.Row(pass, form, $"{seconds * 1e3:0}", limit, $"{least / seconds:0%}");
    }

    private static IEnumerable<(string Form, CellStore Store)> Forms(float[] cells)
    {
        yield return ("dense", new SingleCells(cells, Samples, Variables, byVariable: false));

        var starts = new int[Samples + 1];
        List<int> columns = [];
        List<float> values = [];
        for (var at = 0; at < cells.Length; at++)
        {
            if (cells[at] != 0)
            {
                columns.Add(at % Variables);
                values.Add(cells[at]);
            }

            starts[(at / Variables) + 1] = values.Count;
        }

        yield return ("sparse", new SparseCells(starts, [.. columns], [.. values], Samples, Variables));
    }
}
