using Skerry.Kernels;
using Skerry.Kernels.Sparse;

namespace Skerry.Tests.Models;

public sealed class AtomChoiceTests
{
    private static readonly double[] Values = [-1, 0.2, 0.9, 2.5];
    private static readonly double[] Weights = [0.5, 0.3, 0.15, 0.05];

    /// <summary>The last two rows have no atom within reach of the likelihood's peak, so their first sums underflow.</summary>
    [Theory]
    [InlineData(Kind.Mean, 2, 1.0, 4)]
    [InlineData(Kind.Mean, 2, 2.0, 9)]
    [InlineData(Kind.Shift, 0, 1.5, 3)]
    [InlineData(Kind.Mean, 2, 1.7001, 5000)]
    [InlineData(Kind.Shift, 0, 1.7001, 5000)]
    public void EvenlySpreadUniformsChooseEachAtomAsOftenAsItsPosteriorSays(int kind, int headAtoms, double estimate, double precision)
    {
        const int Uniforms = 20_000;
        const double Chance = 0.3, Uptake = 0.8;
        var at = new SparseLayout(default(SparseHyperparameters) with { Uptake = Uptake }, 2, 1, 2, varianceShifts: false, workers: 1);
        var row = at.Row(kind, 0);
        using var slab = new HostSlab(at.StateLength);
        slab.Write(at.AtomCounts + row, [Values.Length]);
        slab.Write(at.Measure(row), [.. Values.Zip(Weights).SelectMany(atom => new[] { atom.First, 0, Math.Log(atom.Second) })]);
        var choice = new AtomChoice<Scalar, HostMemory>(at, slab.Memory, new Share(at, 0, 0, 1, 1), kind, row);
        var head = new Head(headAtoms, Weights.Skip(headAtoms).Sum());
        var counts = new double[2 + Values.Length];
        for (var u = 0; u < Uniforms; u++)
        {
            var code =
                (int)choice.Sample(new(precision, precision * estimate), 0.0, Chance, head, (u + 0.5) / Uniforms, out var value).Value;
            Assert.Equal(code < 0 ? 0 : Values[code], value.Value);
            counts[code - (int)Code.Off]++;
        }

        // In the order of the codes: off, idle, then the atoms.
        var shifted = kind == Kind.Shift ? Chance * Uptake : 1;
        double[] priors = kind == Kind.Shift ? [1 - Chance, Chance - shifted] : [0, 0];
        double[] logs = [.. priors.Select(prior => (First: prior, Second: 0.0))
            .Concat(Weights.Select(weight => weight * shifted).Zip(Values))
            .Select(entry => Math.Log(entry.First) - (0.5 * precision * Math.Pow(entry.Second - estimate, 2)))];
        var total = logs.Sum(log => Math.Exp(log - logs.Max()));
        Assert.All(logs.Zip(counts), pair => Assert.Equal(Math.Exp(pair.First - logs.Max()) / total, pair.Second / Uniforms, 3e-4));
    }
}
