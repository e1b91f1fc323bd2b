# One test draws with Mesa, as an independent check of OpenGL's lighting conventions.

$(BUILD)/tests/unit/opengl_test: TEST_LIBS = -lOSMesa
