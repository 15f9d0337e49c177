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
internal static class BClassParameters
{
    /// <param name="at">The offsets.</param>
    /// <param name="replica">The replica.</param>
    /// <param name="mixture">The chain's own mixture, or the trial.</param>
    /// <param name="round">The round of the trial; negative for the chain's own mixture.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture, int round)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var v = replica.Team.Rank; v < at.Variables; v += replica.Team.Size)
        {
            switch ((FamilyKind)(int)replica.Data[at.Columns + (v * BClassLayout.ColumnFields) + BClassLayout.Family])
            {
                case FamilyKind.Normal:
                    Update<NormalKernel, T, TMemory>(at, replica, mixture, round, v);
                    break;
                case FamilyKind.Homoscedastic:
                    Update<HomoscedasticKernel, T, TMemory>(at, replica, mixture, round, v);
                    break;
                case FamilyKind.Multinomial:
                    Update<MultinomialKernel, T, TMemory>(at, replica, mixture, round, v);
                    break;
                case FamilyKind.Poisson:
                    Update<PoissonKernel, T, TMemory>(at, replica, mixture, round, v);
                    break;
            }
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Update<TFamily, T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture, int round, int v)
        where TFamily : struct, IFamilyKernel
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var end = (int)mixture[BClassLayout.Top];
        var fresh = round >= 0 || state[BClassLayout.Started] == 0;
        var column = new ColumnView<TMemory>(at, replica, mixture, v);
        if (!fresh)
        {
            column.Hyper = DrawHyper<TFamily, T, TMemory>(column, state.From(at.Sums), end, replica.Random, v);
            state[at.Hypers + v] = column.Hyper;
        }

        for (var j = 0; j < end; j += Lane.Width<T>())
        {
            TFamily.Draw<T, TMemory>(column, j, fresh);
        }

        if (round == BClassSweep.ProposalRound)
        {
            KeepPresentSide(at, state, column);
        }
        else if (round >= 0)
        {
            return;
        }

        // The trial's evidence is that of its halves less that of their union. The chain's own goes into the log posterior, untempered.
        column.Beta = round < 0 ? 1.0 : replica.Beta;
        T evidence = 0.0, energy = 0.0;
        for (var j = 0; j < end; j += Lane.Width<T>())
        {
            var sign = T.IfEqual(T.Sequence(j), round < 0 ? -1.0 : 2.0, -1.0, 1.0);
            var size = T.Load(ref mixture[at.Sums + j]);
            evidence += T.IfLess(0.0, size, sign * TFamily.Evidence<T, TMemory>(column, j), 0.0);
            for (var r = -1; r < column.Width; r++)
            {
                energy = T.Fma(column.Sum<T>(r, j), column.Coefficient<T>(r, j), energy);
            }
        }

        state[at.Evidences + v] = T.Sum(evidence);
        state[at.Energies + v] = T.Sum(energy);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double DrawHyper<TFamily, T, TMemory>(in ColumnView<TMemory> column, TMemory sizes, int end, in RandomKey random, int v)
        where TFamily : struct, IFamilyKernel
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (column.Hyper == 0)
        {
            return 0;
        }

        T shape = 0.0, rate = 0.0;
        for (var j = 0; j < end; j += Lane.Width<T>())
        {
            var size = T.Load(ref sizes[j]);
            shape += T.IfLess(0.0, size, TFamily.HyperTerms<T, TMemory>(column, j, out var ownRate), 0.0);
            rate += T.IfLess(0.0, size, ownRate, 0.0);
        }

        var stream = random.Stream(BClassSweep.HyperPurpose, v);
        var hyper = stream.Gamma(column.Prior[FamilyPrior.HyperShape] + T.Sum(shape)) / (column.Prior[FamilyPrior.HyperRate] + T.Sum(rate));
        return hyper < 1e-100 ? 1e-100 : hyper < 1e100 ? hyper : 1e100;
    }

    /// <summary>The side of a move that exists already is weighed at the parameters that it has.</summary>
    [MethodImpl(Inline)]
    private static void KeepPresentSide<TMemory>(in BClassLayout at, TMemory state, in ColumnView<TMemory> column)
        where TMemory : struct, IMemory<TMemory>
    {
        var move = state.From(at.Move);
        for (var r = -1; r < column.Width; r++)
        {
            var own = state.From(at.Coefficients + column.Place(r));
            var trial = own.From(at.Trial);
            if (column.Place(r) == at.NullRow * at.Stride)
            {
                continue;
            }

            if (move[BClassSplitMerge.Kind] == BClassSplitMerge.Split)
            {
                trial[2] = own[(int)move[BClassSplitMerge.FirstGroup]];
            }
            else
            {
                trial[0] = own[(int)move[BClassSplitMerge.FirstGroup]];
                trial[1] = own[(int)move[BClassSplitMerge.SecondGroup]];
            }
        }
    }
}
