using MathNet.Numerics;
using Skerry.Kernels;
using Skerry.Kernels.Bcvs;

namespace Skerry.Models.Bcvs;

/// <summary>The factors, the priors and the kernel's data: all that the candidates of one fit share.</summary>
internal sealed class BcvsModel
{
    /// <summary>The log weight with which the last member of a cluster stays, where no cluster may be empty.</summary>
    private const double Pinned = 1e30;

    private readonly BcvsShape shape;

    /// <param name="factors">A column for each, with no missing value.</param>
    /// <param name="options">With their defaults filled in.</param>
    /// <param name="grid">The transformations, if there are any.</param>
    /// <param name="standardise">If not, the columns are taken as they are, and the priors do not depend on them.</param>
    /// <param name="groups">The samples to move together; by default they are found from the factors.</param>
    public BcvsModel(double[][] factors, BcvsOptions options, TransformGrid? grid, bool standardise = true, SampleGroups? groups = null)
    {
        Factors = factors;
        Options = options;
        Grid = grid;
        Scales = Array.ConvertAll(factors, factor => standardise ? FactorScale.Of(factor) : new FactorScale(0, 1));
        groups ??= SampleGroups.Of(factors, Scales);
        shape = new BcvsShape(factors[0].Length, factors.Length, Components: 1)
        {
            Selection = options.Selection switch
            {
                FactorSelection.Free => SelectionRule.Free,
                FactorSelection.None => SelectionRule.None,
                _ => SelectionRule.Anchor,
            },
            JointNoise = options.Noise == NoiseFactors.Joint,
            DirichletProcess = options.Partitions == BcvsPartitions.DirichletProcess,
            Shifts = grid?.Shifts ?? 0,
            Powers = grid?.Powers.Length ?? 1,
            Standardise = standardise,
            Groups = (groups.Runs.Length, groups.Members.Length),
            MeanPrecision = options.Prior.MeanPrecision,
            Scale = options.Prior.Scale,
            ExtraDegrees = options.Prior.ExtraDegrees,
            Inclusion = options.Prior.Inclusion,
        };
        var at = new DataLayout(shape);
        Data = new double[at.Length];
        WriteColumns(at);
        WriteTables(at);
        groups.Runs.SelectMany(run => new double[] { run.Start, run.Length }).ToArray().CopyTo(Data, at.Groups);
        Array.ConvertAll(groups.Members, member => (double)member).CopyTo(Data, at.Members);
    }

    public double[][] Factors { get; }

    public BcvsOptions Options { get; }

    public TransformGrid? Grid { get; }

    /// <summary>What standardises each factor as it is.</summary>
    public FactorScale[] Scales { get; }

    public double[] Data { get; }

    public int Samples => shape.Samples;

    public BcvsShape Shape(int components) => shape with
    {
        Components = components,
        LogPriorConstant = LogSelectionConstant() - LogPartitionTotal(components) - (shape.Factors * Math.Log(shape.Powers)),
    };

    /// <summary>A state's informative factors, on the scale that its mixture is fitted on.</summary>
    public double[][] InformativeColumns(BcvsState state) =>
        [.. Enumerable.Range(0, Factors.Length).Where(f => state.Included[f] == 1).Select(f =>
        {
            var shift = state.Shifts[f];
            var scale = shift == 0 ? Scales[f] : FactorScale.Of(Factors[f], Grid!.Gaps[f][shift - 1], Grid.Powers[state.Powers[f]]);
            return Array.ConvertAll(Factors[f], scale.Apply);
        })];

    private void WriteColumns(DataLayout at)
    {
        Data.AsSpan(at.Columns, Samples).Fill(1);
        foreach (var (f, scale) in Scales.Index())
        {
            var start = at.Columns + ((f + 1) * Lane.Pad(Samples));
            Array.ConvertAll(Factors[f], (Grid is null ? scale : scale with { Mean = 0, Deviation = 1 }).Apply).CopyTo(Data, start);
            Grid?.Gaps[f].CopyTo(Data, at.Shifts + (f * shape.Shifts));
        }

        Grid?.Chances.CopyTo(Data, at.TransformChance);
        Grid?.Powers.CopyTo(Data, at.Powers);
    }

    private void WriteTables(DataLayout at)
    {
        for (var m = 1; m < Samples + shape.Factors + 2; m++)
        {
            Data[at.HalfGamma + m] = SpecialFunctions.GammaLn((shape.ExtraDegrees + m) / 2);
        }

        for (var m = 0; m < Samples + 2; m++)
        {
            Data[at.SizeTerm + m] = 0.5 * (shape.ExtraDegrees + m) * Math.Log(shape.MeanPrecision + m);
        }

        var concentration = Options.Prior.Concentration;
        Data[at.JoinPrior] = shape.DirichletProcess ? Math.Log(concentration) : Pinned;
        for (var m = 1; m <= Samples; m++)
        {
            Data[at.JoinPrior + m] = Math.Log(shape.DirichletProcess ? m : m + concentration);
            Data[at.ClusterPrior + m] = m == 1 ? Math.Log(concentration) : Data[at.ClusterPrior + m - 1] + Data[at.JoinPrior + m - 1];
        }
    }

    private double LogSelectionConstant()
    {
        var logNone = shape.Factors * Math.Log(1 - shape.Inclusion);
        return shape.Selection switch
        {
            SelectionRule.Anchor => -Math.Log(shape.Factors),
            SelectionRule.Free => logNone - Math.Log(-SpecialFunctions.Expm1(logNone)),
            _ => 0,
        };
    }

    /// <summary>
    /// The sum of the clusters' prior weights over all partitions into exactly so many clusters, by Stirling's recurrence
    /// S(m + 1, k) = (m + k a) S(m, k) + a S(m, k - 1). For the Dirichlet process it is the total without the bound on their number.
    /// </summary>
    private double LogPartitionTotal(int clusters)
    {
        var concentration = Options.Prior.Concentration;
        if (shape.DirichletProcess)
        {
            return SpecialFunctions.GammaLn(concentration + Samples) - SpecialFunctions.GammaLn(concentration);
        }

        double[] logs = [0, .. Enumerable.Repeat(LaneMath.LogZero, clusters)];
        for (var m = 0; m < Samples; m++)
        {
            for (var k = clusters; k >= 1; k--)
            {
                var joins = logs[k] + Math.Log(m + (k * concentration));
                var opens = logs[k - 1] + Math.Log(concentration);
                logs[k] = Math.Max(joins, opens) + Math.Log(1 + Math.Exp(-Math.Abs(joins - opens)));
            }

            logs[0] = LaneMath.LogZero;
        }

        return logs[clusters];
    }
}
