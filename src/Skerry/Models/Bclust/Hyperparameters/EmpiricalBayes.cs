using Skerry.Fitting;
using Skerry.Kernels;
using static Skerry.Models.Bclust.SingletonLikelihood;

namespace Skerry.Models.Bclust;

/// <summary>
/// The two-stage fit of the paper's section 7, with every individual a cluster of its own: first the variances, the mean and p at q = 1,
/// then p and q with the rest held. Whatever the user gave stays as given.
/// </summary>
internal sealed class EmpiricalBayes
{
    /// <summary>A standard error beyond this, on the log or logit scale, leaves a factor of 50 either way open.</summary>
    private const double Vague = 2;

    /// <summary>The gain in log likelihood that a slab must bring: half the 99% point of chi-square on two degrees of freedom.</summary>
    private const double LeastEvidence = 4.6;

    private const int MostIndividualsProbed = 60;

    private static readonly string[] Names = ["eps", "eta", "theta", "right", "mu", "p", "q"];

    private readonly FitContext context;
    private readonly BclustOptions options;
    private readonly Individuals data;
    private readonly Spike spike;
    private readonly double[] lower = [-9, -14, -9, -9, -1e12, -14, -14];
    private readonly double[] upper = [120, 120, 120, 120, 1e12, 14, 14];
    private readonly double[] errors = [.. Enumerable.Repeat(double.NaN, Coordinates)];

    public EmpiricalBayes(FitContext context, BclustOptions options, Individuals data, Spike spike)
    {
        this.context = context;
        this.options = options;
        this.data = data;
        this.spike = spike;
        var start = Given(Start());
        RequireRange(start);
        Model = Free(Eps, Eta, Theta, Right, Mu, P, Q).Length == 0 ? start : Given(Estimate(start));
        RequireRange(Model);
    }

    public SpikeAndSlab Model { get; }

    /// <summary>Whether the likelihood left the model open.</summary>
    public bool IsFlat { get; private set; }

    /// <summary>By the delta method, each from the stage that estimated it; null where a value was given, or is not determined.</summary>
    public BclustHyperparameters StandardErrors => new()
    {
        Eps = Error(Eps, Model.ReplicateVariance),
        Eta = Error(Eta, Model.IndividualVariance),
        Theta = Model.IsGaussian ? Error(Theta, Model.EffectVariance) : null,
        Left = Model.IsGaussian ? null : Error(Theta, Model.EffectVariance),
        Right = Error(Right, Model.RightVariance),
        Mu = Error(Mu, spike.Unit),
        P = Error(P, Model.P * (1 - Model.P)),
        Q = Error(Q, Model.Q * (1 - Model.Q)),
    };

    private bool IsReplicated => spike.WithinDegrees > 0;

    /// <summary>The variance that competes with the effects' to explain the spread of the means.</summary>
    private int NoiseVariance => IsReplicated ? Eta : Eps;

    private Backend BackendFor(Individuals individuals) => BclustFit.BackendFor(context, individuals, partners: individuals.Count);

    private double? Error(int coordinate, double slope) => double.IsFinite(errors[coordinate]) ? errors[coordinate] * slope : null;

    private int[] Free(params int[] coordinates) => Array.FindAll(coordinates, i => i switch
    {
        Eps => options.Hyper.Eps is null,
        Eta => options.Hyper.Eta is null && IsReplicated,
        Theta => (options.Hyper.Theta ?? options.Hyper.Left) is null,
        Right => options.Hyper.Right is null && options.Effects == EffectFamily.Laplace,
        Mu => options.Hyper.Mu is null,
        P => options.Hyper.P is null,
        _ => options.Hyper.Q is null,
    });

    private SpikeAndSlab Given(SpikeAndSlab model)
    {
        var given = options.Hyper;
        var effectVariance = given.Theta ?? given.Left ?? model.EffectVariance;
        return new SpikeAndSlab(
            model.Effects, given.Eps ?? model.ReplicateVariance, given.Eta ?? model.IndividualVariance, effectVariance,
            model.IsGaussian ? effectVariance : given.Right ?? model.RightVariance,
            given.Mu ?? model.Mean, given.P ?? model.P, given.Q ?? model.Q);
    }

    /// <summary>The middle of the data is mostly noise, and a fifth of the cells account for the rest of the variance.</summary>
    private SpikeAndSlab Start()
    {
        var noise = 0.7 * spike.Unit * spike.Unit;
        return Split(noise, (spike.Variance - noise) / 0.2, p: 0.2, q: 0.5, spike.Origin);
    }

    /// <summary>The model in which a mean has so much noise, and an effect so much variance.</summary>
    private SpikeAndSlab Split(double noise, double effect, double p, double q, double mean)
    {
        var eps = IsReplicated ? Math.Max(spike.WithinVariance, 1e-8 * spike.Unit * spike.Unit) : noise;
        var eta = IsReplicated ? Math.Max(noise - (eps * spike.MeanInverseCount), 0.1 * noise) : 0;
        var tail = options.Effects == EffectFamily.Gaussian ? effect : effect / 2;
        return new SpikeAndSlab(options.Effects, eps, eta, tail, tail, mean, p, q);
    }

    private SpikeAndSlab Estimate(SpikeAndSlab start)
    {
        var evaluations = 0;
        using var likelihood = new SingletonLikelihood(BackendFor(data), context.Machine.Cpu.Pool, data, spike, options.Effects);
        lower[Eps] = IsReplicated ? -20 : lower[Eps];
        var optimizer = new QuasiNewton((point, gradient) =>
        {
            context.Report("hyperparameters", 1 - Math.Exp(-evaluations++ / 30.0));
            return likelihood.Evaluate(point, gradient);
        }, lower, upper);

        // At q = 1, p stands for the product of the two, so a p that was given for a lower q does not hold in the first stage.
        var selects = options.Hyper.Q != 1;
        var x = likelihood.Point(start with { P = selects ? 0.2 : start.P, Q = 1 });
        var spread = Free(Eps, Eta, Theta, Right, Mu);
        int[] first = selects && spread.Length > 0 ? [.. spread, P] : [.. spread, .. Free(P)];
        var value = optimizer.Maximize(x, first);
        var isNormal = value - spike.SingleNormalLogLikelihood(likelihood.Model(x)) < LeastEvidence;
        if (Free(NoiseVariance, Theta).Length == 2 && first.Contains(P) && (isNormal || HasCollapsed(x)))
        {
            var cause = isNormal
                ? "The likelihood is flat: single samples cannot tell noise from cluster effects here"
                : "The likelihood is highest when the noise explains only equal cells, or those next to the medians";
            context.Warn($"{cause}, so the variance was shared between noise and effects by trying a few trees. "
                + "There are no standard errors. Set the hyperparameters with --hyper if you know them.");

            // A collapsed spike has still found where the data peak.
            return Probe(isNormal ? spike.Moments.Mean : likelihood.Model(x).Mean);
        }

        Record(optimizer.StandardErrors(x, first), selects ? spread : first);
        if (selects)
        {
            var share = Math.Sqrt(likelihood.Model(x).P);
            var second = likelihood.Point(Given(start with { P = share, Q = share }));
            x[P] = second[P];
            x[Q] = second[Q];
            optimizer.Maximize(x, Free(P, Q));
            Record(optimizer.StandardErrors(x, Free(P, Q)), Free(P, Q));
        }

        WarnOfVagueEstimates(x);
        return likelihood.Model(x);
    }

    /// <summary>The spike can close in on equal values, such as a floor, or on the few cells that median centring puts near zero.</summary>
    private bool HasCollapsed(double[] x)
    {
        var shareInSpike = 1 / (1 + Math.Exp(x[P]));
        var holdsOnlyMedians = options.Preparation.Center == Centering.Median && shareInSpike < Math.Clamp(3.0 / data.Count, 0.1, 0.25);
        return !IsReplicated && (x[Eps] <= lower[Eps] || holdsOnlyMedians);
    }

    private void Record(double[] found, int[] coordinates) => Array.ForEach(coordinates, i => errors[i] = found[i]);

    private void WarnOfVagueEstimates(double[] x)
    {
        // An eta near 0 or a q near 1 is an answer: no variance between individuals, or no variable without effects.
        var vague = Array.FindAll(Free(Eps, Eta, Theta, Right, P, Q),
            i => !(errors[i] < Vague) && !(i == Eta && x[i] < -3) && !(i == Q && x[i] > 3));
        if (vague.Length > 0)
        {
            IsFlat = true;
            var names = Array.ConvertAll(vague, i => i == Theta && options.Effects == EffectFamily.Laplace ? "left" : Names[i]);
            context.Warn($"The likelihood is flat in {Text.List(names)}: other values fit about as well. "
                + "Set them with --hyper to see whether the clusters hold.");
        }
    }

    /// <summary>
    /// Without heavy tails, single individuals cannot tell noise from effects: only the sum of the variances is known. Clusters can, so a
    /// few ways to share it out are tried, and the one whose tree has the best cut is taken. Cuts that leave most individuals
    /// alone do not count, since they tell no more than single individuals do.
    /// </summary>
    private SpikeAndSlab Probe(double mean)
    {
        // Sparse effects would have given heavy tails, so p and q are taken to be high.
        const double Chance = 0.9;
        IsFlat = true;
        var few = data.Thinned(MostIndividualsProbed);
        var fewSpike = new Spike(few);
        var variance = spike.Moments.Variance;
        double[] noiseShares = [1 - 1e-6, 0.8, 0.5, 0.2, 0.05, 0.01];
        var models = Array.ConvertAll(
            noiseShares, share => Given(Split(share * variance, (1 - share) * variance / (Chance * Chance), Chance, Chance, mean)));
        return models.MaxBy(model =>
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var path = MergeSearch.Run(BackendFor(few), few, model, MergeScore.Exact);
            return path.LogPosterior(path.BestCut(new ClusterRange(1, (few.Count + 1) / 2))) + fewSpike.LogLikelihood(model);
        })!;
    }

    /// <summary>Values that were given may be so far from the data's scale that the likelihood leaves the range of a double.</summary>
    private void RequireRange(SpikeAndSlab model)
    {
        var shift = model.Mean - spike.Origin;
        double[] variances = [model.ReplicateVariance, model.EffectVariance, model.RightVariance];
        var least = variances.Min();
        var most = Math.Max(Math.Max(variances.Max(), model.IndividualVariance), spike.Variance + (shift * shift));
        if (!(most / least < 1e80 && least > 1e-230 && most < 1e230))
        {
            throw SkerryException.Input(
                "The hyperparameters and the data differ too much in scale to compute with. Check --hyper, or use --log2 or --scale.");
        }
    }
}
