namespace Skerry.Kernels;

/// <summary>Which sweeps one launch runs, and which of them give draws.</summary>
/// <param name="First">How many sweeps came before, burn-in included.</param>
/// <param name="Count">How many to run.</param>
/// <param name="BurnIn">The sweeps before this one adapt the ladder and give no draws.</param>
/// <param name="Thin">Every Thin-th sweep after burn-in gives a draw.</param>
internal readonly record struct SweepRange(int First, int Count, int BurnIn, int Thin)
{
    public int Draws => DrawsIn(First + Count) - DrawsIn(First);

    /// <summary>How many draws the chain's first <paramref name="sweeps"/> sweeps give.</summary>
    [MethodImpl(Inline)]
    public int DrawsIn(int sweeps) => sweeps > BurnIn ? (sweeps - BurnIn) / Thin : 0;
}
