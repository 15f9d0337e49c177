namespace Skerry.Kernels.BClass;

/// <summary>The families that the kernel knows.</summary>
internal enum FamilyKind
{
    Normal,
    Homoscedastic,
    Multinomial,
    Poisson,
}

/// <summary>Draws each column's hyperparameter given the occupied groups, then its parameters in every group, and scores them.</summary>
/// <remarks>On a device a column has a run of neighbouring workers, one for each group, which is how its rows lie in memory.</remarks>
internal static class BClassParameters
{
    /// <summary>A column is visited twice, and each visit ends in two sums over its groups.</summary>
    private const int WeighHyper = 0, Draw = 1;

    /// <param name="at">The offsets.</param>
    /// <param name="group">The workers.</param>
    /// <param name="replica">The replica.</param>
    /// <param name="mixture">The chain's own mixture, or the trial.</param>
    /// <param name="round">The round of the trial; negative for the chain's own mixture.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run<T, TGroup, TMemory>(in BClassLayout at, TGroup group, in Replica<TMemory> replica, TMemory mixture, int round)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var width = 1;
        while (width < Math.Min((int)mixture[BClassLayout.Top], group.Size))
        {
            width *= 2;
        }

        var fresh = round >= 0 || state[BClassLayout.Started] == 0;
        for (var first = 0; first < at.Variables; first += group.Size / width)
        {
            // Workers beyond the last column take part in the sums, but have no group to work on.
            var isAtWork = first + (group.Rank / width) < at.Variables;
            var v = Math.Min(first + (group.Rank / width), at.Variables - 1);
            var end = isAtWork ? (int)mixture[BClassLayout.Top] : 0;
            var task = new ColumnTask(new Team(group.Rank & (width - 1), width), end, round, fresh);
            var column = new ColumnView<TMemory>(at, replica, mixture, v);
            var family = (FamilyKind)(int)replica.Data[at.Columns + (v * BClassLayout.ColumnFields) + BClassLayout.Family];
            double firstSum = 0, secondSum = 0;
            for (var visit = fresh ? Draw : WeighHyper; visit <= Draw; visit++)
            {
                firstSum = Visit<T, TMemory>(family, visit, at, task, state, column, out secondSum);
                firstSum = group.SumWithin(firstSum, width);
                secondSum = group.SumWithin(secondSum, width);
                if (visit == WeighHyper && column.Hyper != 0)
                {
                    column.Hyper = DrawHyper(column, firstSum, secondSum, replica.Random, v);
                }
            }

            group.Barrier();
            if (isAtWork && task.Team.IsLeader)
            {
                state[at.Hypers + v] = column.Hyper;
                state[at.Evidences + v] = firstSum;
                state[at.Energies + v] = secondSum;
            }
        }
    }

    [MethodImpl(Inline)]
    private static double Visit<T, TMemory>(
        FamilyKind family, int visit, in BClassLayout at, ColumnTask task, TMemory state, in ColumnView<TMemory> column, out double second)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> => family switch
        {
            FamilyKind.Normal => Visit<NormalKernel, T, TMemory>(visit, at, task, state, column, out second),
            FamilyKind.Homoscedastic => Visit<HomoscedasticKernel, T, TMemory>(visit, at, task, state, column, out second),
            FamilyKind.Multinomial => Visit<MultinomialKernel, T, TMemory>(visit, at, task, state, column, out second),
            _ => Visit<PoissonKernel, T, TMemory>(visit, at, task, state, column, out second),
        };

    [MethodImpl(Inline)]
    private static double Visit<TFamily, T, TMemory>(
        int visit, in BClassLayout at, ColumnTask task, TMemory state, in ColumnView<TMemory> column, out double second)
        where TFamily : struct, IFamilyKernel
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> => visit == WeighHyper
        ? HyperTerms<TFamily, T, TMemory>(task, column, state.From(at.Sums), out second)
        : Update<TFamily, T, TMemory>(at, task, state, column, out second);

    /// <summary>What this worker's occupied groups add to the shape, and to the rate, of the hyperparameter's conditional.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double HyperTerms<TFamily, T, TMemory>(ColumnTask task, in ColumnView<TMemory> column, TMemory sizes, out double rate)
        where TFamily : struct, IFamilyKernel
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T shapes = 0.0, rates = 0.0;
        for (var j = task.Team.First<T>(); j < task.End; j += task.Team.Stride<T>())
        {
            var size = T.Load(ref sizes[j]);
            shapes += T.IfLess(0.0, size, TFamily.HyperTerms<T, TMemory>(column, j, out var ownRate), 0.0);
            rates += T.IfLess(0.0, size, ownRate, 0.0);
        }

        rate = T.Sum(rates);
        return T.Sum(shapes);
    }

    /// <summary>Every worker of a column draws the same value.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double DrawHyper<TMemory>(in ColumnView<TMemory> column, double shape, double rate, in RandomKey random, int v)
        where TMemory : struct, IMemory<TMemory>
    {
        var stream = random.Stream(BClassSweep.HyperPurpose, v);
        var hyper = stream.Gamma(column.Prior[FamilyPrior.HyperShape] + shape) / (column.Prior[FamilyPrior.HyperRate] + rate);
        return hyper < 1e-100 ? 1e-100 : hyper < 1e100 ? hyper : 1e100;
    }

    /// <summary>Draws the parameters of this worker's groups. Where they are needed, it returns their evidence and energy.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double Update<TFamily, T, TMemory>(
        in BClassLayout at, ColumnTask task, TMemory state, in ColumnView<TMemory> column, out double energy)
        where TFamily : struct, IFamilyKernel
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var team = task.Team;
        var round = task.Round;
        for (var j = team.First<T>(); j < task.End; j += team.Stride<T>())
        {
            TFamily.Draw<T, TMemory>(column, j, task.Fresh);
        }

        energy = 0;
        if (round == BClassSweep.ProposalRound)
        {
            KeepPresentSide(at, task, state, column);
        }
        else if (round >= 0)
        {
            return 0;
        }

        // The trial's evidence is that of its halves less that of their union. The chain's own goes into the log posterior, untempered.
        var beta = round < 0 ? at.Power : column.Beta;
        var weighed = column;
        weighed.Beta = beta;
        var start = round < 0 ? 0 : at.Trial;
        var sizes = state.From(start + at.Sums);
        var union = round < 0 ? -1.0 : 2.0;
        T evidences = 0.0, energies = 0.0;
        for (var j = team.First<T>(); j < task.End; j += team.Stride<T>())
        {
            var sign = T.IfEqual(T.Sequence(j), union, -1.0, 1.0);
            evidences += T.IfLess(0.0, T.Load(ref sizes[j]), sign * TFamily.Evidence<T, TMemory>(weighed, j), 0.0);
            for (var r = -1; r < column.Width; r++)
            {
                energies = T.Fma(weighed.Sum<T>(r, j), weighed.Coefficient<T>(r, j), energies);
            }
        }

        energy = T.Sum(energies);
        return T.Sum(evidences);
    }

    /// <summary>The side of a move that exists already is weighed at the parameters that it has.</summary>
    [MethodImpl(Inline)]
    private static void KeepPresentSide<TMemory>(in BClassLayout at, ColumnTask task, TMemory state, in ColumnView<TMemory> column)
        where TMemory : struct, IMemory<TMemory>
    {
        var move = state.From(at.Move);
        var splitting = move[BClassSplitMerge.Kind] == BClassSplitMerge.Split;
        for (var j = task.Team.Rank; j < task.End; j += task.Team.Size)
        {
            // The trial's groups are the two halves, then their union.
            var field = j == 1 ? BClassSplitMerge.SecondGroup : BClassSplitMerge.FirstGroup;
            var present = (int)move[field];
            var end = splitting == (j == 2) ? column.Width : -1;
            for (var r = -1; r < end; r++)
            {
                var own = state.From(at.Coefficients + column.Place(r));
                if (column.Place(r) != at.NullRow * at.Stride)
                {
                    own[at.Trial + j] = own[present];
                }
            }
        }
    }

    /// <summary>One worker's share of a column.</summary>
    [method: MethodImpl(Inline)]
    private readonly struct ColumnTask(Team team, int end, int round, bool fresh)
    {
        public readonly Team Team = team;

        /// <summary>One past the last group to work on.</summary>
        public readonly int End = end;

        public readonly int Round = round;

        /// <summary>Whether the old parameters are not to be read.</summary>
        public readonly bool Fresh = fresh;
    }
}
