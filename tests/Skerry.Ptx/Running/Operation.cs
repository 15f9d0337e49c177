using System.Numerics;

namespace Skerry.Ptx;

/// <summary>What an instruction computes from its registers, for one thread or for a warp.</summary>
internal abstract class Operation
{
    /// <summary>Makes 64 bits of a low and a high half.</summary>
    public static Operation Join { get; } = new Lanewise<Arithmetic.Joining>(default);

    /// <param name="op">The operation.</param>
    /// <param name="source">The type of its sources.</param>
    /// <param name="result">The type of its result.</param>
    /// <param name="modifier">What follows its name: a comparison, or a way of rounding.</param>
    public static Operation For(Op op, Kind source, Kind result, string modifier) => op switch
    {
        Op.Mov => new Lanewise<Arithmetic.Copy>(default),
        Op.Selp => new Lanewise<Arithmetic.Choice>(default),
        Op.Setp => Of(typeof(Arithmetic.Comparison<>), [source], Arithmetic.Outcomes(modifier)),
        Op.Testp => Of(typeof(Arithmetic.Classification<>), [source], Arithmetic.Outcomes(modifier)),
        Op.Cvt when modifier is "rmi" or "rpi" => Of(typeof(Arithmetic.Rounding<>), [source], modifier == "rpi"),
        Op.Cvt => Of(typeof(Arithmetic.Conversion<,>), [source, result]),
        Op.Not when source == Kind.Pred => Of(typeof(Arithmetic.Comparison<>), [source], Order.Equal),
        _ when source is Kind.F32 or Kind.F64 => Of(typeof(Arithmetic.Real<>), [source], op),
        _ => Of(typeof(Arithmetic.Whole<,>), [source, result], op),
    };

    public abstract long Apply(long a, long b, long c);

    /// <summary>Runs an instruction for the threads whose bits are set.</summary>
    public abstract void Run(Instruction instruction, long[] registers, uint threads);

    private static Operation Of(Type rule, Kind[] kinds, params object[] arguments)
    {
        var closed = rule.MakeGenericType(Array.ConvertAll(kinds, TypeOf));
        var instance = Activator.CreateInstance(closed, arguments);
        return (Operation)Activator.CreateInstance(typeof(Lanewise<>).MakeGenericType(closed), instance)!;
    }

    private static Type TypeOf(Kind kind) => kind switch
    {
        Kind.U8 => typeof(byte),
        Kind.S8 => typeof(sbyte),
        Kind.U16 => typeof(ushort),
        Kind.S16 => typeof(short),
        Kind.U32 or Kind.Pred => typeof(uint),
        Kind.S32 => typeof(int),
        Kind.U64 => typeof(ulong),
        Kind.S64 => typeof(long),
        Kind.F32 => typeof(float),
        _ => typeof(double),
    };

    private sealed class Lanewise<TRule>(TRule rule) : Operation
        where TRule : struct, Arithmetic.IRule
    {
        public override long Apply(long a, long b, long c) => rule.Apply(a, b, c);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Run(Instruction instruction, long[] registers, uint threads)
        {
            var local = rule;
            var result = registers.AsSpan(instruction.Destination * Warp.Size, Warp.Size);
            var a = registers.AsSpan(instruction.A * Warp.Size, Warp.Size);
            var b = registers.AsSpan(instruction.B * Warp.Size, Warp.Size);
            var c = registers.AsSpan(instruction.C * Warp.Size, Warp.Size);
            for (; threads != 0; threads &= threads - 1)
            {
                var lane = BitOperations.TrailingZeroCount(threads) & (Warp.Size - 1);
                result[lane] = local.Apply(a[lane], b[lane], c[lane]);
            }
        }
    }
}
