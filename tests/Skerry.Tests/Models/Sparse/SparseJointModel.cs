using MathNet.Numerics.Distributions;
using Skerry.Kernels.Sparse;
using Skerry.Models.Sparse;
using Skerry.Sampling;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Models;

/// <summary>
/// Lian's model as forward simulation: five samples and three variables, of which one is prominent, with one cell missing.
/// </summary>
internal sealed class SparseJointModel : IJointModel
{
    private readonly SparseSampler sampler;
    private readonly SparseLayout at;

    public SparseJointModel(bool varianceShifts, int maxClusters = 5)
    {
        var table = new Table(new[,] { { 0, 1, 40 }, { 1, double.NaN, -40 }, { 2, 3, 0 }, { 0, 1, 9 }, { 2, 2, -5 } });
        var priors = new SparsePrior
        {
            A = 3,
            B = 1,
            C = 0.6,
            D = 1.2,
            Prominence = 1,
            ProminentC = 2,
            ProminentD = 1,
            Mean = 0.5,
            MeanVariance = 1,
            VarianceShape = 4,
            VarianceScale = 3,
            ShiftShape = 4,
            ShiftScale = 12,
            FactorShape = 3,
            FactorScale = 4,
            ConcentrationShape = 3,
            ConcentrationRate = 2,
            ClusterPenalty = 0.3,
        };
        sampler = new SparseSampler(table,
            new SparseOptions { VarianceShifts = varianceShifts, MaxClusters = maxClusters, Prior = priors });
        at = sampler.Layout;
    }

    public Sampler Sampler => sampler;

    /// <summary>Simulates without the penalty on clusters, which the sampler still applies.</summary>
    public bool DropsPenalty { get; init; }

    public void DrawPrior(Random random, Span<double> state)
    {
        int[] labels;
        do
        {
            labels = Seat(random, at.Samples, state[at.Tau] = Draw(random, at.Prior.Concentration));
        }
        while (labels.Max() >= at.MostClusters || (!DropsPenalty && random.NextDouble() > Math.Exp(-at.Prior.Penalty * labels.Max())));

        int[] order = [.. Enumerable.Range(0, labels.Max() + 1)];
        random.Shuffle(order);
        state[at.Clusters] = order.Length;
        Array.ConvertAll(labels, label => (double)order[label]).CopyTo(state[at.Labels..]);
        state[at.ShiftPrecision] = Draw(random, at.Prior.ShiftPrecision);
        for (var kind = 0; kind < at.Kinds; kind++)
        {
            state[at.Concentrations + kind] = Draw(random, at.Prior.Concentration);
            double[] rho = [.. Enumerable.Range(at.Propensities, at.Variables)
                .Select(c => Beta.Sample(random, sampler.Data[c], sampler.Data[c + at.Width]))];
            for (var cluster = 0; cluster < (kind < Kind.Shift ? 1 : order.Length); cluster++)
            {
                DrawRow(random, state, kind, at.Row(kind, cluster), rho);
            }
        }
    }

    public void DrawData(Random random, Span<double> state, Span<double> data)
    {
        foreach (var (i, j) in Cells())
        {
            var (mean, precision) = Moments(state, i, j);
            data[at.BySample + (i * at.Width) + j] = data[at.ByVariable + (j * at.Height) + i] =
                Normal.Sample(random, mean, 1 / Math.Sqrt(precision));
        }
    }

    public double[] Statistics(ReadOnlySpan<double> state, ReadOnlySpan<double> data)
    {
        var s = state.ToArray();
        var cells = data.ToArray();
        var clusters = (int)s[at.Clusters];
        List<double> statistics =
        [
            clusters, clusters == 1 ? 1 : 0, s[at.Labels] == s[at.Labels + 1] ? 1 : 0, s[at.Tau], s[at.ShiftPrecision],
            s[at.Labels..(at.Labels + at.Samples)].CountBy(label => label).Count(size => size.Value == 1),
            Cells().Sum(cell => Math.Pow(cells[at.BySample + (cell.I * at.Width) + cell.J] - Moments(s, cell.I, cell.J).Mean, 2)
                * Moments(s, cell.I, cell.J).Precision),
        ];
        for (var kind = 0; kind < at.Kinds; kind++)
        {
            int[] rows = [.. Enumerable.Range(0, kind < Kind.Shift ? 1 : clusters).Select(cluster => at.Row(kind, cluster))];
            var own = at.Row(kind, (int)s[at.Labels]);
            statistics.AddRange(s[at.Concentrations + kind], s[at.Values(own)], Math.Abs(s[at.Values(own) + 2]),
                s[at.Codes(own)] == s[at.Codes(own) + 2] ? 1 : 0);
            statistics.Add(rows.Sum(row => s[at.Codes(row)..(at.Codes(row) + at.Variables)].Where(code => code >= 0).Distinct().Count()));
            statistics.Add(rows.Sum(row => s[at.Codes(row)..(at.Codes(row) + at.Variables)].Count(code => code == Code.Idle)));
            statistics.Add(rows.Average(row => s[at.Codes(row)..(at.Codes(row) + at.Variables)].Count(code => code >= 0)));
            statistics.Add(rows.Select(row => s[at.Codes(row)] == Code.Off).Distinct().Count());
        }

        return [.. statistics];
    }

    private static double Draw(Random random, GammaPrior prior) => Gamma.Sample(random, prior.Shape, prior.Rate);

    /// <summary>The Chinese restaurant process.</summary>
    private static int[] Seat(Random random, int count, double concentration)
    {
        var seats = new int[count];
        for (int i = 0, tables = 0; i < count; i++)
        {
            seats[i] = i == 0 || random.NextDouble() * (i + concentration) < concentration ? tables++ : seats[random.Next(i)];
        }

        return seats;
    }

    private void DrawRow(Random random, Span<double> state, int kind, int row, double[] rho)
    {
        var seats = Seat(random, at.Variables, state[at.Concentrations + kind]);
        var seated = 0;
        var spread = Math.Sqrt(kind == Kind.Mean ? at.Prior.MeanVariance : 1 / state[at.ShiftPrecision]);
        var atoms = Array.ConvertAll(seats, _ =>
            Kind.IsLocation(kind) ? Normal.Sample(random, 0, spread)
                : Draw(random, kind == Kind.Precision ? at.Prior.Precision : at.Prior.Factor));
        state[at.AtomCounts + row] = atoms.Length;
        state.Slice(at.Codes(row), at.Width).Fill(Code.Off);
        state.Slice(at.Values(row), at.Width).Fill(Kind.IsLocation(kind) ? 0 : 1);
        for (var j = 0; j < at.Variables; j++)
        {
            var chance = kind < Kind.Shift ? 1 : random.NextDouble() < rho[j] ? Beta.Sample(random, 3, 1) : 0;
            var code = state[at.Codes(row) + j] = chance == 0 ? Code.Off : random.NextDouble() < chance ? seats[seated++] : Code.Idle;
            state[at.Values(row) + j] = code >= 0 ? atoms[(int)code] : Kind.Neutral(kind);
        }
    }

    private IEnumerable<(int I, int J)> Cells() =>
        from i in Enumerable.Range(0, at.Samples)
        from j in Enumerable.Range(0, at.Variables)
        where sampler.Data[at.BySample + (i * at.Width) + j] != SparseLayout.Missing
        select (i, j);

    private (double Mean, double Precision) Moments(ReadOnlySpan<double> state, int i, int j)
    {
        var cluster = (int)state[at.Labels + i];
        return (state[at.Values(Kind.Mean) + j] - sampler.Data[at.Centers + j] + state[at.Values(at.Row(Kind.Shift, cluster)) + j],
            state[at.Values(Kind.Precision) + j] * (at.Kinds > Kind.Factor ? state[at.Values(at.Row(Kind.Factor, cluster)) + j] : 1));
    }
}
