using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>The host's side of one sampler on one data set: what goes into its kernel, and what its states mean.</summary>
internal abstract class Sampler
{
    /// <summary>
    /// Tells the candidates of one fit apart, such as "k3-deviant". It names their checkpoints and keys their random numbers.
    /// </summary>
    public abstract string Name { get; }

    /// <summary>One more than the largest label; at most 255.</summary>
    public abstract int Components { get; }

    /// <summary>How many of the last components have a prior of their own, and so are left out of relabelling.</summary>
    public virtual int FixedComponents => 0;

    public abstract DrawSchema Schema { get; }

    /// <summary>The data and the priors, as the sweep reads them.</summary>
    public abstract double[] Data { get; }

    /// <summary>Data that it has in common with other candidates, which the sweep finds in <see cref="Replica{TMemory}.Table"/>.</summary>
    public virtual ISharedTable? Table => null;

    /// <summary>The cost of one sweep of one replica.</summary>
    public abstract Workload Workload { get; }

    /// <summary>About how many floats a draw's <see cref="Draw.Extra"/> holds, for the choice of thinning.</summary>
    public virtual int ExtraLength => 0;

    /// <summary>The sweep, sized for a back end.</summary>
    public abstract SweepProgram Program(Backend backend);

    /// <summary>Sets the saved part of a replica's state, which is all zeros, before its first sweep.</summary>
    /// <param name="state">The replica.</param>
    /// <param name="chain">The chain's number, from 1, by which starts may differ in kind.</param>
    /// <param name="random">A key for this replica that no sweep uses.</param>
    public abstract void Start(Span<double> state, int chain, RandomKey random);

    /// <summary>Reads the first <see cref="ISweepLayout.DrawLength"/> doubles of a state. It may be called from several threads.</summary>
    public abstract Draw Record(ReadOnlySpan<double> state);

    /// <summary>The probabilities of membership without the noise of sampled labels; null if the model does not work them out.</summary>
    /// <param name="machine">Where.</param>
    /// <param name="draws">Relabelled, with every component a reported cluster.</param>
    /// <param name="fixedLabels">The labels that the <see cref="FixedComponents"/> have in them.</param>
    public virtual AveragedProbabilities? AverageProbabilities(
        Machine machine, IReadOnlyList<Draw> draws, IReadOnlyList<int> fixedLabels) => null;

    /// <summary>The evidence for this candidate, from its chains as sampled. It is asked for only where there are several.</summary>
    public virtual Evidence Weigh(IReadOnlyList<Chain> chains) =>
        throw new NotSupportedException($"{GetType().Name} has one candidate only.");
}
