/*
 * Each solution is a polynomial of low degree on the cells, so the goal is exact but for the linear solver.
 */
#include "programs/problems.h"

#include <string.h>

#define CHECK_GOAL(expected, ...)                                                                            \
    CHECK_NEAR(                                                                                              \
        json_number(RUN(0, DGMESH_PROGRAM, "--json", "--set", "adapt.tolerance=1e-9", __VA_ARGS__).out,      \
                    "goal"),                                                                                 \
        (expected), 1e-9)

TEST(formulas_give_a_tensor_a_velocity_and_a_reaction)
{
    write_box(2);
    CHECK_GOAL(0.25,
               write_problem(MESH_SECTION "[equation]\ndiffusion = 2 + x, 0.5, 0.5, 1\nvelocity = y, -x\n"
                                          "reaction = 1 + z\nsource = -y - 1 + y^2 - x**2 + x*y\n"
                                          "[boundary all]\ndirichlet = x*y\n[goal]\ntype = mean\n"));
    write_box(3);
    CHECK_GOAL(1.5,
               write_problem(MESH_SECTION
                             "[equation]\ndiffusion = 1\nvelocity = 0,0,2\nsource = 6\n"
                             "[boundary all]\ndirichlet = 3*z\n[goal]\ntype = mean\n[adapt]\ndegree = 1\n"));
}

TEST(a_named_section_overrides_all_wherever_it_stands)
{
    write_box(2);
    /* u = x left of the middle and 1/4 + x/2 right of it; the flux is 1 throughout. */
    const char *problem = write_problem(
        MESH_SECTION
        "[region left part]\ndiffusion = 1\n[equation]\ndiffusion = 2\n"
        "[boundary xmin]\ndirichlet = 0\n[boundary 3]\nneumann = 0\n[boundary ymax]\nneumann = 0\n"
        "[boundary all]\nrobin = 4\nneumann = 4\n[goal]\ntype = mean\nregion = left part\n");
    CHECK_GOAL(0.25, problem);
    CHECK_GOAL(0.125, problem, "--set", "goal.type=integral");
    CHECK_GOAL(0.4375, problem, "--set", "goal.region=");
    CHECK_GOAL(0.375, problem, "--set", "goal.boundary=xmax", "--set", "goal.weight=y");
    CHECK_GOAL(1, problem, "--set", "goal.boundary=xmin", "--set", "goal.type=flux");
}

TEST(set_adds_replaces_and_displaces_keys)
{
    write_box(2);
    const char *problem = write_problem(PARABOLA);
    CHECK_GOAL(1.0 / 3, problem, "--set", "equation.source=1", "--set=equation.source = 4.0");
    CHECK_GOAL(2.0 / 3, problem, "--set", "boundary xmax.neumann=0");
    CHECK_GOAL(2.0 / 3, problem, "--set", "boundary.xmax.dirichlet=1");
    CHECK_REFUSED("--set degree=2: expected section.key=value", DGMESH_PROGRAM, problem, "--set", "degree=2");
    CHECK_REFUSED("--set adapt.degre=2: unknown key", DGMESH_PROGRAM, problem, "--set", "adapt.degre=2");
    CHECK_REFUSED("no such key", DGMESH_PROGRAM, problem, "--set", "adapt.theta=");
}

TEST(a_file_means_the_same_however_it_is_laid_out)
{
    write_box(2);
    CHECK_GOAL(1.0 / 6,
               write_problem(
                   "\xef\xbb\xbf# note\r\n [ Mesh ] ; note\r\n  File: \"box.msh\"\r\n[equation]\r\n"
                   "\tdiffusion=cos (2*pi) # note\r\n\tsource =\r\n\t  1 +\r\n; note\r\n\r\n\t  (x == x)\r\n"
                   "[region 'left part']\r[boundary all]\rdirichlet = x*(1 - x)\r[goal]\rtype = "
                   "MEAN\r[adapt]\rmax_dofs = 1e5"));
}

TEST(parameters_serve_in_every_formula_and_keep_their_order_under_set)
{
    write_box(2);
    const char *problem = write_problem(PARABOLA "weight = K*k\n[adapt]\ndegree = p\n"
                                                 "[parameters]\nk = 2\nK = 3*k\np = 2\n");
    CHECK_GOAL(2, problem);
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, problem, "--set", "parameters.ea=4").err,
                   "ea is used by no formula");
    CHECK(!strstr(RUN(0, DGMESH_PROGRAM, problem, "--set", "parameters.k=4").err, "warning"));
    CHECK_GOAL(8, problem, "--set", "parameters.k=4");
    CHECK_GOAL(1, problem, "--set", "parameters.new=K", "--set", "goal.weight=new");
    CHECK_REFUSED("--set parameters.k=k+1: k, position 1: the parameter k uses itself", DGMESH_PROGRAM,
                  problem, "--set", "parameters.k=k+1");
    CHECK_REFUSED("p.ini:13: y: a parameter y would shadow the variable", DGMESH_PROGRAM,
                  write_problem(PARABOLA "[parameters]\ny = 1\n"));
    CHECK_REFUSED("p.ini:13:7: a, position 3: unknown name \"b\"; a parameter can use only those before it",
                  DGMESH_PROGRAM, write_problem(PARABOLA "[parameters]\na = 2*b\nb = 1\n"));
}

TEST(a_quoted_name_may_hold_the_signs_of_a_comment)
{
    dgmesh_mesh *mesh;
    const double low[] = {0, 0}, high[] = {1, 1};
    CHECK_OK(dgmesh_mesh_box(&mesh, 2, low, high, (const int32_t[]){2, 2}));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_BOUNDARY, "hot #1 ;[a]", (const double[]){1, 0}, high));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_BOUNDARY, "Ann's", low, (const double[]){0, 1}));
    CHECK_OK(dgmesh_mesh_write(mesh, test_path("a #1.msh")));
    dgmesh_mesh_destroy(mesh);
    CHECK_GOAL(
        3,
        write_problem(
            "[mesh]\nfile = 'a #1.msh' ; the \"mesh\"\n[equation]\ndiffusion = 1\n"
            "[boundary Ann's] # it's cold\ndirichlet = 0\n[boundary \"hot #1 ;[a]\"]# \"hot\"\nneumann = 3\n"
            "[goal]\ntype = mean\nboundary = \"hot #1 ;[a]\"\n"));
}

/* inih has a buffer of 200 bytes. */
TEST(lines_of_about_200_characters_are_read_whole)
{
    write_box(2);
    for (int length = 197; length <= 201; length++)
        CHECK_GOAL(0.5,
                   write_problem(test_format(PARABOLA "weight = 1 + %*d\nregion = bulk\n", length - 13, 2)));
}

TEST(no_break_spaces_are_blanks)
{
    write_box(2);
    CHECK_GOAL(0.5, write_problem(PARABOLA "weight\u00a0=\u00a01\u00a0+ 2\nregion =\u00a0bulk\u00a0\n"));
}

TEST(a_formula_of_many_thousand_characters_is_read_to_its_end)
{
    enum {
        TERMS = 1500
    };
    static const char term[] = " + 0*sin(x)";
    char *sum = TEST_ARRAY(char, TERMS * sizeof term);
    for (int k = 0; k < TERMS; k++)
        memcpy(sum + k * (sizeof term - 1), term, sizeof term);
    write_box(2);
    CHECK_GOAL(0.5, write_problem(test_format(PARABOLA "weight = 1%s + 2\n", sum)), "--set",
               "adapt.degree=2");
    CHECK_REFUSED("p.ini:12:10: weight, position 1: unexpected \"[\"", DGMESH_PROGRAM,
                  write_problem(test_format(PARABOLA "weight = [%s\n", sum)));
    CHECK_REFUSED("at most", DGMESH_PROGRAM,
                  write_problem(test_format(PARABOLA "weight = 1%s%s\n", sum, sum)));
}

TEST(a_decimal_comma_is_never_taken_for_a_list)
{
    static const char *const values[] = {"equation.velocity=1,5",       "equation.velocity=-0,5*x",
                                         "equation.velocity=1,5e-3",    "equation.velocity=1.000,5",
                                         "equation.velocity=1,000.5",   "equation.diffusion=1,5, 0, 1",
                                         "equation.source=max(x, 0,5)", "adapt.tolerance=0,001"};
    write_box(2);
    const char *problem = write_problem(PARABOLA);
    for (int k = 0; k < COUNT_OF(values); k++)
        CHECK_REFUSED("decimal comma", DGMESH_PROGRAM, problem, "--set", values[k]);
    CHECK_GOAL(1.0 / 6, problem, "--set", "equation.velocity=0,1.5", "--set", "equation.diffusion=1,0,0,1");
    CHECK_GOAL(1.0 / 6, problem, "--set", "equation.source=max(0,2*min(1,3))*(-1 < x && x < 2)*(y < 2)");
}

TEST(a_mistake_is_refused_with_its_line_and_the_valid_names)
{
    static const char *const cases[][2] = {
        {"[adapt]\ntol = 1", "p.ini:13: unknown key \"tol\" in [adapt]; the keys are method, refinement"},
        {"[output]", "p.ini:12: unknown section [output]; the sections are parameters, mesh"},
        {"[region]", "p.ini:12: [region] needs a name"},
        {"[adapt", "p.ini:12: a section's header must end"},
        {"[goal]", "p.ini:12: [goal] appears twice; the first is on line 10"},
        {"Type = mean", "p.ini:12: Type appears twice in this section; the first is on line 11"},
        {"weight 2", "p.ini:12: expected \"[section]\" or \"key = value\""},
        {"weight =", "p.ini:12: weight has no value"},
        {"weight = 1 +\n   2 * foo(x)", "p.ini:13:8: weight, position 12: unknown name \"foo\""},
        {"weight = 2x", "p.ini:12:11: weight, position 2: unexpected \"x\""},
        {"weight = sin(x", "closing parenthesis"},
        {"weight = x = 1 ? 1 : 0", "a comparison is written =="},
        {"weight = 0 < (x) <= 1", "p.ini:12:12: weight, position 3: comparisons cannot be chained"},
        {"weight = sqrt(0,5)", "too many arguments"},
        {"weight = 1, 2", "p.ini:12: weight: 2 values are given, but it takes 1"},
        {"weight = sqrt(x - 2)", "p.ini:12: weight: at ("},
        {"region = nowhere", "p.ini:12: region: "},
        {"region = 1\nboundary = 1", "p.ini:13: boundary and region exclude each other"},
        {"[boundary top]\nneumann = 1", "p.ini:12: "},
        {"[boundary top]", "ymax"},
        {"[boundary ymax]\nrobin = 1\ndirichlet = 0", "p.ini:13: robin and dirichlet exclude each other"},
        {"[region 1]\ndiffusion = -1", "p.ini:13: diffusion: the diffusion is negative"},
        {"[region 1]\ndiffusion = x - 0.5", "p.ini:13: diffusion: at ("},
        {"[region 1]\ndiffusion = 1, 2, 2, 1", "p.ini:13: diffusion: "},
        {"[region 1]\nvelocity = 1", "p.ini:13: velocity: it takes 2 components in 2D"},
        {"[region 1]\nreaction = 1/0", "p.ini:13: reaction: the reaction is infinite"},
        {"[adapt]\ndegree = 2.5", "p.ini:13: degree: 2.5 is not a whole number"},
        {"[adapt]\ndegree = 99", "p.ini:13: degree: "},
        {"[adapt]\ntheta = x", "p.ini:13: theta: it cannot depend on x"},
        {"[solver]\npc = amg", "p.ini:13: pc: \"amg\" is not one of auto, none"},
    };
    write_box(2);
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_REFUSED(cases[k][1], DGMESH_PROGRAM, write_problem(test_format(PARABOLA "%s\n", cases[k][0])));
}

TEST(an_incomplete_problem_is_refused)
{
    write_box(2);
    CHECK_REFUSED("p.ini: no mesh is named", DGMESH_PROGRAM, write_problem(""));
    CHECK_REFUSED("p.ini:1: \"file\" comes before", DGMESH_PROGRAM, write_problem("file = box.msh\n"));
    CHECK_REFUSED("absent.msh: cannot open", DGMESH_PROGRAM, write_problem("[mesh]\nfile = absent.msh\n"));
    CHECK_REFUSED("looks like a mesh", DGMESH_PROGRAM, test_path("box.msh"));
    CHECK_REFUSED("goal", DGMESH_PROGRAM, write_problem(MESH_SECTION "[equation]\nreaction = 1\n"));
    CHECK_REFUSED("p.ini:4: type: flux needs", DGMESH_PROGRAM,
                  write_problem(MESH_SECTION "[goal]\ntype = flux\n"));
    const char *neumann =
        write_problem(MESH_SECTION "[equation]\ndiffusion = 1\nsource = 1\n[goal]\ntype = mean\n");
    CHECK_REFUSED("p.ini:3: ", DGMESH_PROGRAM, neumann);
    CHECK_REFUSED("reaction", DGMESH_PROGRAM, neumann);
}
