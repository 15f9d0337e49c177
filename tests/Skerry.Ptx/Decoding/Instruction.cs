namespace Skerry.Ptx;

/// <summary>The operations that ILGPU emits for these kernels, named as in PTX.</summary>
internal enum Op
{
    Mov, Cvta, Cvt, Selp, Setp, Testp,
    Add, Sub, Mul, Div, Rem, Mad, Fma, Rcp, Sqrt, Neg, Abs, Min, Max, Copysign,
    And, Or, Xor, Not, Shl, Shr, Popc, Clz,
    Ld, St, Atom, Red, Shfl, Call, Bar, Bra, Brx, Ret,
}

/// <summary>An operand's type. The untyped b16, b32 and b64 are read as unsigned.</summary>
internal enum Kind
{
    Pred, U8, S8, U16, S16, U32, S32, U64, S64, F32, F64,
}

/// <summary>Where a load or store says that its address lies.</summary>
internal enum Space
{
    Generic, Global, Shared, Local, Param,
}

/// <summary>One decoded instruction. Every operand is a register, since constants are given registers of their own.</summary>
internal sealed class Instruction(Op op, Kind kind, string text)
{
    public const int None = -1;

    public Op Op { get; } = op;

    public Kind Kind { get; } = kind;

    /// <summary>What it computes from its registers; null if it does more than that.</summary>
    public Operation? Operation { get; init; }

    /// <summary>Whether it needs the double-precision unit.</summary>
    public bool IsDouble { get; init; }

    /// <summary>The predicate's register.</summary>
    public int Guard { get; set; } = None;

    public bool GuardValue { get; set; }

    public int Destination { get; init; } = None;

    public int A { get; init; }

    public int B { get; init; }

    public int C { get; init; }

    public Space Space { get; init; }

    /// <summary>Added to the address of a load or store.</summary>
    public int Offset { get; init; }

    /// <summary>The labels that a branch can go to, or the function that a call goes to.</summary>
    public string[] Targets { get; init; } = [];

    /// <summary>The parameters that a call passes, then the one that takes its result.</summary>
    public Parameter[] Parameters { get; init; } = [];

    public static int Bytes(Kind kind) => kind switch
    {
        Kind.Pred => 0,
        Kind.U8 or Kind.S8 => 1,
        Kind.U16 or Kind.S16 => 2,
        Kind.U32 or Kind.S32 or Kind.F32 => 4,
        _ => 8,
    };

    public static Kind KindOf(string suffix) => Enum.Parse<Kind>(suffix.Replace('b', 'u'), ignoreCase: true);

    public override string ToString() => text;
}

/// <summary>An argument or result of a call: a register for each offset at which it is read or written.</summary>
internal sealed class Parameter : Dictionary<int, int>;
