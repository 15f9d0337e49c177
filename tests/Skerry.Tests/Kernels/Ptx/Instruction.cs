namespace Skerry.Tests.Kernels.Ptx;

/// <summary>The operations that ILGPU emits for these kernels, named as in PTX.</summary>
internal enum Op : byte
{
    Mov, Cvta, Cvt, Selp, Setp, Testp,
    Add, Sub, Mul, Div, Rem, Mad, Fma, Rcp, Sqrt, Neg, Abs, Min, Max,
    And, Or, Xor, Not, Shl, Shr, Popc, Clz,
    Ld, St, Bra, Brx, Call, Ret, Bar,
}

/// <summary>An operand's type. The untyped b16, b32 and b64 are read as unsigned.</summary>
internal enum Kind : byte
{
    Pred, U8, S8, U16, S16, U32, S32, U64, S64, F64,
}

/// <summary>How two values can compare. A comparison is the set of outcomes that make it true.</summary>
[Flags]
internal enum Order : byte
{
    None = 0,
    Less = 1,
    Equal = 2,
    Greater = 4,
    Unordered = 8,
}

/// <summary>
/// One decoded instruction. An operand is a slot of the thread's frame or, if negative, the complement of a constant's index.
/// </summary>
internal sealed class Instruction(Op op, Kind kind, string text)
{
    public readonly Op Op = op;
    public readonly Kind Kind = kind;

    /// <summary>The type of the first source, where it differs: in a conversion or a widening product.</summary>
    public Kind Source = kind;

    public Order Holds;

    /// <summary>The predicate's slot, or -1 for none.</summary>
    public int Guard = -1;

    public bool GuardValue;
    public int Destination;
    public int A;
    public int B;
    public int C;

    /// <summary>Added to the address of a load or store.</summary>
    public long Offset;

    /// <summary>Where a branch or call goes.</summary>
    public int[] Targets = [];

    /// <summary>The frame slots to copy on the way into a call, and on the way back.</summary>
    public (int From, int To)[] Arguments = [];

    public (int From, int To)[] Results = [];

    public static int Bytes(Kind kind) => kind switch
    {
        Kind.Pred => 0,
        Kind.U8 or Kind.S8 => 1,
        Kind.U16 or Kind.S16 => 2,
        Kind.U32 or Kind.S32 => 4,
        _ => 8,
    };

    public override string ToString() => text;
}
