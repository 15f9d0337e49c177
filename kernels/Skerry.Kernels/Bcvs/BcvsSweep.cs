namespace Skerry.Kernels.Bcvs;

/// <summary>
/// One sweep of the collapsed sampler of Liu, Zhang, Palumbo and Lawrence (2003, section 3.2): the informative factors and the
/// transformations given the clusters, a move of one group of samples, then every sample's cluster. Means, covariances and proportions
/// are integrated out, and the energy is the log marginal likelihood (2) with the transformations' Jacobian.
/// </summary>
internal readonly struct BcvsSweep : ISweep
{
    /// <summary>The samples that a device's team scores at once. More would be scored in vain, since each move changes the rest.</summary>
    public const int UsefulWorkers = 32;

    private const int OpeningPhases = Phase.Anchor + 1;
    private const int PhasesPerFactor = 4;

    private readonly BcvsLayout at;
    private readonly int revisedFactors;
    private readonly int groupPhases;
    private readonly int tiles;
    private readonly int sampling;

    /// <param name="layout">The model.</param>
    /// <param name="samples">If not, the sweep changes nothing, and only works out the state's log posterior.</param>
    public BcvsSweep(BcvsLayout layout, bool samples = true)
    {
        at = layout;
        sampling = samples ? 1 : 0;
        revisedFactors = samples && (at.Shifts > 0 || at.Selection == SelectionRule.Free) ? at.Factors : 0;
        groupPhases = samples && at.Groups > 0 && at.Components > 1 ? 2 : 0;
        tiles = !samples || at.Components == 1 ? 0 : at.Workers == 1 ? 1 : (at.Samples + at.Workers - 1) / at.Workers;
    }

    public int Workers => at.Workers;

    /// <summary>A lone worker needs no barriers, and runs all the phases in one step.</summary>
    public int Steps => Workers == 1 ? 1 : Phases;

    public int DrawLength => at.DrawLength;

    public int SavedLength => at.SavedLength;

    public int StateLength => at.StateLength;

    private int Phases => OpeningPhases + (revisedFactors * PhasesPerFactor) + groupPhases + 1 + (2 * tiles) + 1;

    [MethodImpl(Hot)]
    public void Run<T, TMemory>(int step, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (int index = step, end = Workers == 1 ? Phases : step + 1; index < end; index++)
        {
            var phase = PhaseAt(index, out var item);
            if (phase == Phase.Transform)
            {
                LabelScan.DrawUniforms<T, TMemory>(at, replica);
                Transformation.MakeColumns<T, TMemory>(at, replica, sampling);
            }
            else if (phase == Phase.Products)
            {
                Scatter.SumProducts<T, TMemory>(at, replica, item);
            }
            else if (phase == Phase.Factorise)
            {
                Transformation.Commit<T, TMemory>(at, replica, item);
                Triangle.FactoriseAll<T, TMemory>(at, replica);
            }
            else if (phase == Phase.Gains)
            {
                Selection.WeighFactor<T, TMemory>(at, replica, item);
            }
            else if (phase == Phase.Scan)
            {
                LabelScan.Run<T, TMemory>(at, replica, item);
            }
            else if (replica.Team.IsLeader)
            {
                Lead<T, TMemory>(phase, item, replica);
            }
        }
    }

    [MethodImpl(Inline)]
    private void Lead<T, TMemory>(int phase, int factor, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var drawsAnchor = sampling == 1 && at.Selection == SelectionRule.Anchor;
        if (phase == Phase.Arrange)
        {
            Selection.Arrange(at, replica.State, drawsAnchor);
        }
        else if (phase == Phase.Anchor && drawsAnchor)
        {
            Selection.DrawAnchor<T, TMemory>(at, replica);
        }
        else if (phase == Phase.Revise)
        {
            Selection.Revise(at, replica, factor);
        }
        else if (phase == Phase.Group)
        {
            replica.State[at.Stale] = 0;
            GroupMove.Try<T, TMemory>(at, replica);
        }
        else if (phase == Phase.Price)
        {
            LabelScan.PriceAll(at, replica);
        }
        else if (phase == Phase.Finish)
        {
            Marginal.Finish(at, replica);
        }
    }

    /// <summary>The item is the factor under revision, -1 before the first, or the half-step of the scan.</summary>
    [MethodImpl(Inline)]
    private int PhaseAt(int index, out int item)
    {
        item = -1;
        if (index < OpeningPhases)
        {
            return index;
        }

        index -= OpeningPhases;
        if (index < revisedFactors * PhasesPerFactor)
        {
            item = index / PhasesPerFactor;
            index %= PhasesPerFactor;
            return index == 0 ? Phase.Products : index == 1 ? Phase.Gains : index == 2 ? Phase.Revise : Phase.Factorise;
        }

        index -= revisedFactors * PhasesPerFactor;
        if (index < groupPhases)
        {
            return index == 0 ? Phase.Group : Phase.Factorise;
        }

        item = index - groupPhases - 1;
        return item < 0 ? Phase.Price : item < 2 * tiles ? Phase.Scan : Phase.Finish;
    }

    /// <summary>The opening phases run in this order.</summary>
    private static class Phase
    {
        public const int Transform = 0, Products = 1, Arrange = 2, Factorise = 3, Anchor = 4;
        public const int Gains = 5, Revise = 6, Group = 7, Price = 8, Scan = 9, Finish = 10;
    }
}
