using Skerry.Kernels;

namespace Skerry.Bench;

internal sealed class BclustKernelSuite : ISuite
{
    public string Name => "bclust-kernel";

    public string Description => "the merge-score kernel on one thread, as a share of the pure exp loop";

    public bool IsDefault => true;

    public void Run()
    {
        Console.WriteLine("A term is one variable of one pair, at 24 x 5,000, which the cache holds. A search is nearly all screening.");
        var complete = new BclustProblem(24, 5000);
        var gappy = new BclustProblem(24, 5000, missing: 0.05);
        Measure.Header("score", "lane", "terms a second", "exps a second", "share");
        foreach (var bits in Peak.Widths.Take(2))
        {
            using var backend = new CpuBackend(1, bits);
            var peak = Peak.ExpPerSecond(bits);
            void Row(string name, double rate) =>
                Measure.Row(name, $"{bits}", $"{rate / 1e9:0.00}e9", $"{peak / 1e9:0.00}e9", $"{rate / peak:0%}");
            var screening = complete.TermsPerSecond(backend, BclustProblem.Gaussian, precise: false);
            Measure.Headline("bclust", $"screening terms as a share of the exp loop, {bits}-bit", screening / peak, target: 0.5);
            Row("Gaussian, screening", screening);
            Row("Gaussian, full precision", complete.TermsPerSecond(backend, BclustProblem.Gaussian, precise: true));
            Row("Gaussian, screening, 5% missing", gappy.TermsPerSecond(backend, BclustProblem.Gaussian, precise: false));
            Row("Laplace, screening", complete.TermsPerSecond(backend, BclustProblem.Laplace, precise: false));
        }
    }
}
