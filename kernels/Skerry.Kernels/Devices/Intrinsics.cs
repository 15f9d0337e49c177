using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;

namespace Skerry.Kernels;

/// <summary>Operations that ILGPU lacks or gets wrong, with the PTX and OpenCL to emit for each.</summary>
internal static class Intrinsics
{
    /// <summary>ILGPU leaves <see cref="Math.FusedMultiplyAdd"/> as an undefined external function.</summary>
    [IntrinsicImplementation]
    [MethodImpl(Inline)]
    public static double Fma(double a, double b, double c) => Math.FusedMultiplyAdd(a, b, c);

    /// <summary>A processor without the instruction rounds twice.</summary>
    [IntrinsicImplementation]
    [MethodImpl(Inline)]
    public static float FmaSingle(float a, float b, float c) => float.MultiplyAddEstimate(a, b, c);

    /// <summary>
    /// The 64-bit product of two values below 2^32. ILGPU emits every product as signed, and an OpenCL compiler then
    /// takes the top bit for zero.
    /// </summary>
    [IntrinsicImplementation]
    [MethodImpl(Inline)]
    public static long MultiplyUnsigned(long a, long b) => a * b;

    /// <summary>ILGPU's own OpenCL barrier does not fence every address space.</summary>
    [IntrinsicImplementation]
    public static void Barrier() => Group.Barrier();

    public static void Register(Context.Builder builder)
    {
        Register(builder, nameof(Fma), nameof(EmitFmaPtx), nameof(EmitFmaOpenCL));
        Register(builder, nameof(FmaSingle), nameof(EmitFmaSinglePtx), nameof(EmitFmaSingleOpenCL));
        Register(builder, nameof(MultiplyUnsigned), nameof(EmitMultiplyPtx), nameof(EmitMultiplyOpenCL));
        Register(builder, nameof(Barrier), nameof(EmitBarrierPtx), nameof(EmitBarrierOpenCL));
    }

    private static void Register(Context.Builder builder, string name, string ptx, string openCL)
    {
        var method = typeof(Intrinsics).GetMethod(name)!;
        var manager = builder.GetIntrinsicManager();
        manager.RegisterMethod(method, new PTXIntrinsic(typeof(Intrinsics), ptx, IntrinsicImplementationMode.GenerateCode));
        manager.RegisterMethod(method, new CLIntrinsic(typeof(Intrinsics), openCL, IntrinsicImplementationMode.GenerateCode));
    }

    private static void EmitFmaPtx(PTXBackend backend, PTXCodeGenerator generator, Value call) => EmitPtx("fma.rn.f64", generator, call);

    private static void EmitFmaSinglePtx(PTXBackend backend, PTXCodeGenerator generator, Value call) =>
        EmitPtx("fma.rn.f32", generator, call);

    private static void EmitMultiplyPtx(PTXBackend backend, PTXCodeGenerator generator, Value call) =>
        EmitPtx("mul.lo.u64", generator, call);

    private static void EmitPtx(string instruction, PTXCodeGenerator generator, Value call)
    {
        var operands = Enumerable.Range(0, call.Count).Select(i => generator.LoadPrimitive(call[i])).ToList();
        operands.Insert(0, generator.AllocateHardware(call));
        using var command = generator.BeginCommand(instruction);
        foreach (var operand in operands)
        {
            command.AppendArgument(operand);
        }
    }

    private static void EmitFmaOpenCL(CLBackend backend, CLCodeGenerator generator, Value call) =>
        EmitFma(generator, call, ArithmeticBasicValueType.Float64);

    private static void EmitFmaSingleOpenCL(CLBackend backend, CLCodeGenerator generator, Value call) =>
        EmitFma(generator, call, ArithmeticBasicValueType.Float32);

    private static void EmitFma(CLCodeGenerator generator, Value call, ArithmeticBasicValueType type)
    {
        var operands = Enumerable.Range(0, 3).Select(i => generator.Load(call[i])).ToList();
        using var statement = generator.BeginStatement(generator.Allocate(call), "fma");
        statement.BeginArguments();
        foreach (var operand in operands)
        {
            statement.AppendArgumentWithCast(operand, type);
        }

        statement.EndArguments();
    }

    private static void EmitMultiplyOpenCL(CLBackend backend, CLCodeGenerator generator, Value call)
    {
        var (a, b) = (generator.Load(call[0]), generator.Load(call[1]));
        using var statement = generator.BeginStatement(generator.Allocate(call));
        statement.AppendCast(ArithmeticBasicValueType.UInt64);
        statement.Append(a);
        statement.AppendCommand('*');
        statement.AppendCast(ArithmeticBasicValueType.UInt64);
        statement.Append(b);
    }

    private static void EmitBarrierPtx(PTXBackend backend, PTXCodeGenerator generator, Value call)
    {
        using var command = generator.BeginCommand("bar.sync");
        command.AppendConstant(0);
    }

    private static void EmitBarrierOpenCL(CLBackend backend, CLCodeGenerator generator, Value call)
    {
        using var statement = generator.BeginStatement("barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)");
    }
}
