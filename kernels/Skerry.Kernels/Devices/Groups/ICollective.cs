namespace Skerry.Kernels;

/// <summary>What a group combines. Either of two partners must get the same bits from <see cref="With"/>.</summary>
internal interface ICollective<TSelf>
    where TSelf : struct, ICollective<TSelf>
{
    /// <summary>That of the thread whose rank is this one's xor the mask.</summary>
    TSelf OfPartner<TShuffles>(TShuffles shuffles, int mask)
        where TShuffles : struct, IShuffles;

    TSelf With(TSelf other);
}

internal readonly record struct DoubleSum(double Value) : ICollective<DoubleSum>
{
    public DoubleSum OfPartner<TShuffles>(TShuffles shuffles, int mask)
        where TShuffles : struct, IShuffles => new(shuffles.Swap(Value, mask));

    public DoubleSum With(DoubleSum other) => new(Value + other.Value);
}

internal readonly record struct SingleSum(float Value) : ICollective<SingleSum>
{
    public SingleSum OfPartner<TShuffles>(TShuffles shuffles, int mask)
        where TShuffles : struct, IShuffles => new(shuffles.Swap(Value, mask));

    public SingleSum With(SingleSum other) => new(Value + other.Value);
}

internal readonly record struct WholeSum(int Value) : ICollective<WholeSum>
{
    public WholeSum OfPartner<TShuffles>(TShuffles shuffles, int mask)
        where TShuffles : struct, IShuffles => new(shuffles.Swap(Value, mask));

    public WholeSum With(WholeSum other) => new(Value + other.Value);
}

internal readonly record struct LargestValue(double Value) : ICollective<LargestValue>
{
    public LargestValue OfPartner<TShuffles>(TShuffles shuffles, int mask)
        where TShuffles : struct, IShuffles => new(shuffles.Swap(Value, mask));

    public LargestValue With(LargestValue other) => new(Value < other.Value ? other.Value : Value);
}

/// <summary>The largest value with its index; of equal values, the smallest index.</summary>
internal readonly record struct LargestEntry(double Value, int Index) : ICollective<LargestEntry>
{
    public LargestEntry OfPartner<TShuffles>(TShuffles shuffles, int mask)
        where TShuffles : struct, IShuffles => new(shuffles.Swap(Value, mask), shuffles.Swap(Index, mask));

    public LargestEntry With(LargestEntry other)
    {
        var isBeaten = (Value < other.Value) | ((Value == other.Value) & (other.Index < Index));
        var value = isBeaten ? other.Value : Value;
        var index = isBeaten ? other.Index : Index;
        return new(value, index);
    }
}
