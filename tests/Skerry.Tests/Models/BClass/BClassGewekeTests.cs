using MathNet.Numerics.Distributions;
using Skerry.Kernels;
using Skerry.Kernels.BClass;
using Skerry.Models.BClass;
using Skerry.Sampling;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Models;

public sealed class BClassGewekeTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void SweepsKeepTheJointDistribution(int splitMergeEvery) =>
        Assert.InRange(LargestZ(new Joint(splitMergeEvery)), 0, Geweke.Limit);

    [Fact]
    public void TheHarnessSeesAFrozenHyperparameter()
    {
        var model = new Joint(1);
        var at = ((BClassSampler)model.Sampler).Layout;
        Assert.Equal(double.PositiveInfinity, Geweke.LargestZ(model, replicates: 200, frozen: at.Hypers..(at.Hypers + 1)));
    }

    [Fact]
    public void TheHarnessSeesTheEntropyFactorDropped() => Assert.True(LargestZ(new Joint(1, entropy: 0)) > 2 * Geweke.Limit);

    private static double LargestZ(Joint joint)
    {
        var z = Geweke.LargestZ(joint);
        TestContext.Current.TestOutputHelper?.WriteLine($"largest z {z:0.00}");
        return z;
    }

    /// <summary>
    /// Every family, a looked-up column, gaps and dormant groups. The priors' constants come from a table that is then replaced.
    /// </summary>
    private sealed class Joint : IJointModel
    {
        private const int Samples = 15, Groups = 4;
        private const int Own = 0, Shared = 1, FewLevels = 2, Count = 3, ManyLevels = 4;
        private const double Alive = 0.6, Weight = 1.5, Levels = 0.7;

        private readonly BClassSampler sampler;
        private readonly BClassLayout at;
        private readonly double entropy;

        public Joint(int splitMergeEvery, double entropy = 2)
        {
            double[][] columns = [.. Enumerable.Range(0, 5).Select(v => Enumerable.Range(0, Samples)
                .Select(i => IsMissing(i, v) ? double.NaN : v switch { FewLevels or Count => i % 3, ManyLevels => i, _ => i * i })
                .ToArray())];
            var table = MixedTables.Of(columns,
                VariableType.Continuous, VariableType.Homoscedastic, VariableType.Categorical, VariableType.Count, VariableType.Ordinal);
            var prior = new BClassPrior { Alive = Alive, Entropy = 2, Weights = Weight, Levels = Levels, Rounding = 0, MeanSpread = 0.8 };
            prior = prior with { ScaleShape = 4, ScaleRate = 2, SharedShape = 3, SharedRate = 2, CountShape = 2, CountScaleShape = 6 };
            sampler = new BClassSampler(table, new BClassOptions { Groups = Groups, SplitMergeEvery = splitMergeEvery, Prior = prior });
            at = sampler.Layout;
            this.entropy = entropy;
            Assert.Equal(1, at.Lookups);
        }

        public Sampler Sampler => sampler;

        public void DrawPrior(Random random, Span<double> state)
        {
            double[] pi, weights;
            do
            {
                pi = Dirichlet.Sample(random, [.. Enumerable.Repeat(Weight, Groups)]);
                weights = Array.ConvertAll(pi, mass => random.NextDouble() < Alive ? mass : 0);
                state[BClassLayout.Information] = pi.Sum(mass => mass * Math.Log(mass));
            }
            while (weights.Sum() == 0 || random.NextDouble() > Math.Exp(entropy * state[BClassLayout.Information]));

            state[BClassLayout.Top] = Groups;
            state[BClassLayout.Alive] = weights.Count(w => w > 0);
            state[BClassLayout.Started] = 1;
            for (var j = 0; j < at.Stride; j++)
            {
                state[at.LogWeights + j] = j < Groups && weights[j] > 0 ? Math.Log(weights[j] / weights.Sum()) : LaneMath.LogZero;
            }

            for (var i = 0; i < Samples; i++)
            {
                state[at.Labels + i] = Categorical.Sample(random, weights);
            }

            foreach (var (v, family) in sampler.Design.Families.Index())
            {
                var hyper = state[at.Hypers + v] = family.IsIndicator ? 0
                    : Gamma.Sample(random, family.Prior[FamilyPrior.HyperShape], family.Prior[FamilyPrior.HyperRate]);
                for (var j = 0; j < Groups; j++)
                {
                    foreach (var (r, coefficient) in DrawCoefficients(random, v, hyper).Index())
                    {
                        state[Place(v, r - 1, j)] = coefficient;
                    }
                }
            }
        }

        public void DrawData(Random random, Span<double> state, Span<double> data)
        {
            var cells = new double[5];
            var parameters = new double[sampler.Design.Width];
            for (var i = 0; i < Samples; i++)
            {
                sampler.Design.ReadGroup(at, state, (int)state[at.Labels + i], parameters);
                for (int v = 0, next = 0; v < cells.Length; next += sampler.Design.Families[v++].Width)
                {
                    var own = parameters[next..(next + sampler.Design.Families[v].Width)];
                    sampler.Design.Families[v].Parameters([.. own], own);
                    cells[v] = IsMissing(i, v) ? double.NaN : v switch
                    {
                        Own or Shared => Normal.Sample(random, own[0], own[1]),
                        Count => Poisson.Sample(random, own[0]),
                        _ => Categorical.Sample(random, own),
                    };
                }

                sampler.Design.WriteSample(at, i, cells, data);
            }
        }

        public double[] Statistics(ReadOnlySpan<double> state, ReadOnlySpan<double> data)
        {
            var labels = state.Slice(at.Labels, Samples).ToArray();
            var own = (int)labels[0];
            List<double> values =
            [
                state[BClassLayout.Alive], state[BClassLayout.Information], state[at.LogWeights + own], labels.Distinct().Count(),
                labels.Count(label => label == own), labels.Count(label => label == labels[^1]),
                Math.Log(state[at.Hypers + Own]), Math.Log(state[at.Hypers + Shared]), Math.Log(state[at.Hypers + Count]),
                state[at.Coefficients + ((int)data[at.Levels] * at.Stride) + own],
            ];
            foreach (var v in (int[])[Own, Shared, FewLevels, Count])
            {
                var coefficient = state[Place(v, 0, own)];
                var statistic = data[at.BySample + sampler.Design.Row(v, 0)];
                values.AddRange(Math.Atan(coefficient), Math.Atan(coefficient * coefficient), Math.Atan(coefficient * statistic));
            }

            return [.. values, Math.Log(-state[Place(Own, 1, own)])];
        }

        private static bool IsMissing(int sample, int variable) => sample == Samples - 1 && variable != Shared;

        private int Place(int variable, int statistic, int group) =>
            at.Coefficients + (sampler.Design.Row(variable, statistic) * at.Stride) + group;

        /// <summary>The constant of the log density, then the coefficient of each statistic.</summary>
        private double[] DrawCoefficients(Random random, int variable, double hyper)
        {
            var family = sampler.Design.Families[variable];
            if (family.IsIndicator)
            {
                return [0, .. Dirichlet.Sample(random, [.. Enumerable.Repeat(Levels, family.Width)]).Select(p => Math.Log(p))];
            }

            var drawn = variable == Shared ? hyper : Gamma.Sample(random, 2, hyper);
            if (variable == Count)
            {
                return [-drawn, Math.Log(drawn)];
            }

            var mean = Normal.Sample(random, family.Prior[FamilyPrior.Mean], 0.8);
            return [Normal.PDFLn(mean, 1 / Math.Sqrt(drawn), 0), drawn * mean, -drawn / 2];
        }
    }
}
