using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.Tables;

namespace Skerry.Preparing;

/// <summary>The passes over a small table of counts with gaps: moments both ways, and panels both ways.</summary>
internal abstract class TableCheck(string name) : IKernelCheck
{
    private const int Samples = 19;
    private const int Variables = 37;

    public string Name => name;

    public double Tolerance => SelfTest.SingleTolerance;

    public double[] Run(Backend backend)
    {
        var all = Indexes.UpTo(Samples);
        var everyVariable = Indexes.UpTo(Variables);
        int[] some = [1, 2, 5, 17, 18, 30, 36];
        var transform = new CellTransform(
            new CellSteps(Floor: 0, Ceiling: 9, Shift: 1, TakesLog: 1),
            Depths: Array.ConvertAll(all, i => 1 + (0.1f * i)),
            Centres: Array.ConvertAll(all, i => 0.05f * i),
            Factors: Array.ConvertAll(all, i => i == 4 ? float.NaN : 2f));
        List<double> results = [];
        foreach (var cells in Stores())
        {
            using var table = new DeviceTable(cells, backend);
            Moments[] moments =
            [
                table.SampleMoments(transform, all, everyVariable),
                .. table.VariableMoments(transform, [[0, 3, 4, 5, 6, 7, 8, 9, 10, 18], [1, 2]], some),
            ];
            results.AddRange(
                moments.SelectMany(part => (double[])[.. part.Count, .. part.Mean, .. part.Squares, .. part.Least, .. part.Greatest])
                .Where(double.IsFinite));
            foreach (var rowsAreSamples in (bool[])[true, false])
            {
                const int Pitch = 2 * SingleLane.Widest;
                using var panel = backend.AllocateWords(Samples * Pitch);
                table.CopyTo(panel, Pitch, transform, all, some, rowsAreSamples);
                results.AddRange(panel.ToArray<float>(Samples * Pitch).Select(cell => float.IsNaN(cell) ? -100.0 : cell));
            }
        }

        return [.. results];
    }

    protected abstract CellStore[] Stores();

    private static float Cell(int sample, int variable) => ((sample * 7) + (variable * variable)) % 23 is var code && code == 5
        ? float.NaN
        : Math.Max(0, code - 11);

    internal sealed class Dense() : TableCheck("table passes, dense")
    {
        protected override CellStore[] Stores() =>
        [
            new SingleCells(
                [.. Indexes.UpTo(Samples * Variables).Select(at => Cell(at / Variables, at % Variables))], Samples, Variables, false),
            new SingleCells(
                [.. Indexes.UpTo(Samples * Variables).Select(at => Cell(at % Samples, at / Samples))], Samples, Variables, true),
        ];
    }

    internal sealed class Sparse() : TableCheck("table passes, sparse")
    {
        protected override CellStore[] Stores()
        {
            var stored = Array.FindAll(Indexes.UpTo(Samples * Variables), at => Cell(at / Variables, at % Variables) != 0);
            var starts = Array.ConvertAll(Indexes.UpTo(Samples + 1), i => stored.Count(at => at < i * Variables));
            var values = Array.ConvertAll(stored, at => Cell(at / Variables, at % Variables));
            return [new SparseCells(starts, Array.ConvertAll(stored, at => at % Variables), values, Samples, Variables)];
        }
    }
}

/// <summary>Two batches, a gap, and samples on both sides of the cap.</summary>
internal sealed class StandardizationCheck : IKernelCheck
{
    public string Name => "table standardisation";

    public double Tolerance => SelfTest.SingleTolerance;

    public double[] Run(Backend backend)
    {
        const int Samples = 3;
        const int Pitch = 2 * SingleLane.Widest;
        float[] cells = [.. Enumerable.Range(0, Samples * Pitch).Select(at => at == 40 ? float.NaN : (1 + (at / Pitch)) * MathF.Sin(at))];
        using var panel = backend.AllocateWords(cells.Length);
        panel.WriteAs<float>(0, cells);
        using var numbers =
            backend.Borrow<float>(Array.ConvertAll(Indexes.UpTo(4 * Pitch), at => at == Pitch - 1 ? float.NaN : 1f / (1 + (at / 24))));
        using var batches = backend.Borrow<int>((int[])[0, 1, 0]);
        using var facts = backend.AllocateWords(Samples * PanelStandardization.Facts);
        backend.Launch(
            new PanelStandardization(backend.GroupSize(Pitch), Samples, Pitch, Cap: 1.2f, Gap: 0, 0), 1, panel, numbers, batches, facts);
        return [.. panel.ToArray<float>(cells.Length), .. facts.ToArray<float>(Samples * PanelStandardization.Facts)];
    }
}
