"""The process that turns shots into pictures with OpenGL. It ends when the window closes its input."""

from __future__ import annotations

import math
import os
import pickle
import sys
from functools import lru_cache

from PySide6.QtGui import (
    QGuiApplication,
    QImage,
    QMatrix4x4,
    QOffscreenSurface,
    QOpenGLContext,
    QSurfaceFormat,
    QVector3D,
    QVector4D,
)
from PySide6.QtOpenGL import (
    QOpenGLBuffer,
    QOpenGLFramebufferObject,
    QOpenGLFramebufferObjectFormat,
    QOpenGLShader,
    QOpenGLShaderProgram,
)

from frida_studio.assets import RESOURCES
from frida_studio.child_processes import take_pipes
from frida_studio.ui.view3d.shot import NO_OPENGL, PICTURE_HEAD, Drawable, ShadowRole, Shot
from frida_studio.ui.visual_model.hulls import Hull, triangles

# OpenGL's own numbers, for which PySide has no names.
TRIANGLES, FLOAT, DEPTH_BIT, COLOUR_BIT = 0x4, 0x1406, 0x100, 0x4000
CULL_FACE, DEPTH_TEST, BLEND, LESS_OR_EQUAL = 0xB44, 0xB71, 0xBE2, 0x203
ZERO, ONE, SOURCE_ALPHA, ONE_MINUS_SOURCE_ALPHA = 0, 1, 0x302, 0x303
TEXTURE, MAGNIFYING, MINIFYING, LINEAR = 0xDE1, 0x2800, 0x2801, 0x2601

SHADOW_PIXELS, SHADOW_REACH_MM = 256, 1000
SAMPLES, MAX_SAMPLED_PIXELS = 4, 1_500_000
"""Antialiasing, and the largest picture that gets it: a larger one is on a screen fine enough without."""
COARSE_SCALE = 0.7


class ShaderProgram:
    """An OpenGL program of one fragment shader and the common vertex shader."""

    def __init__(self, fragment: str) -> None:
        self.program = program = QOpenGLShaderProgram()
        kinds = QOpenGLShader.ShaderTypeBit
        for kind, name in ((kinds.Vertex, "solid.vert"), (kinds.Fragment, fragment)):
            program.addShaderFromSourceCode(kind, (RESOURCES / "shaders" / name).read_text("utf-8"))
        for number, name in enumerate(("point", "normal")):
            program.bindAttributeLocation(name, number)
        if not program.link():
            raise RuntimeError(f"{fragment}: {program.log()}")

    def set(self, **uniforms: QMatrix4x4 | QVector3D | QVector4D | float) -> None:
        for name, value in uniforms.items():
            location = self.program.uniformLocation(name)
            if isinstance(value, float | int):
                self.program.setUniformValue1f(location, float(value))
            else:
                self.program.setUniformValue(location, value)

    def draw(self, drawables: list[Drawable]) -> None:
        program, gl = self.program, QOpenGLContext.currentContext().functions()
        for drawable in drawables:
            buffer, corners = _buffer(drawable.solid)
            buffer.bind()
            for number in range(2):
                program.enableAttributeArray(number)
                program.setAttributeBuffer(number, FLOAT, 12 * number, 3, 24)
            place, colour = QMatrix4x4(*drawable.place.ravel().tolist()), QVector4D(*drawable.colour)
            self.set(
                place=place, colour=colour, grid=drawable.role is ShadowRole.TABLE, glow=drawable.role is ShadowRole.LIT
            )
            gl.glDrawArrays(TRIANGLES, 0, corners)


@lru_cache(maxsize=2048)
def _buffer(solid: Hull) -> tuple[QOpenGLBuffer, int]:
    buffer, mesh = QOpenGLBuffer(), triangles(solid)
    buffer.create()
    buffer.bind()
    buffer.allocate(mesh.tobytes(), mesh.nbytes)
    return buffer, 3 * len(mesh)


@lru_cache(maxsize=2)
def _canvas(width: int, height: int, is_coarse: bool) -> QOpenGLFramebufferObject:
    wanted = QOpenGLFramebufferObjectFormat()
    wanted.setAttachment(QOpenGLFramebufferObject.Attachment.Depth)
    wanted.setSamples(0 if is_coarse or width * height > MAX_SAMPLED_PIXELS else SAMPLES)
    return QOpenGLFramebufferObject(width, height, wanted)


class GlRenderer:
    def __init__(self) -> None:
        self.gl = QOpenGLContext.currentContext().functions()
        self.flat, self.smooth, self.shaded = (
            ShaderProgram("flat.frag"),
            ShaderProgram("smooth.frag"),
            ShaderProgram("shaded.frag"),
        )
        self.shadows = QOpenGLFramebufferObject(SHADOW_PIXELS, SHADOW_PIXELS)
        self.gl.glEnable(CULL_FACE)
        self.gl.glDepthFunc(LESS_OR_EQUAL)
        self.gl.glBlendFuncSeparate(SOURCE_ALPHA, ONE_MINUS_SOURCE_ALPHA, ZERO, ONE)

    def picture(self, shot: Shot) -> QImage:
        width, height = (
            math.ceil(side * (COARSE_SCALE if shot.is_coarse else 1)) for side in (shot.width, shot.height)
        )
        gl, canvas = self.gl, _canvas(width, height, shot.is_coarse)
        self._cast_shadows([drawable for drawable in shot.drawables if drawable.role is ShadowRole.MOVING])
        canvas.bind()
        gl.glViewport(0, 0, width, height)
        gl.glClearColor(*shot.background)
        gl.glClear(COLOUR_BIT | DEPTH_BIT)
        gl.glEnable(DEPTH_TEST)

        def draw(program: ShaderProgram, drawables: list[Drawable]) -> None:
            program.program.bind()
            projection, eye = QMatrix4x4(*shot.projection.ravel().tolist()), QVector3D(*shot.eye.tolist())
            program.set(projection=projection, eye=eye, shadow_reach=SHADOW_REACH_MM)
            program.draw(drawables)

        opaque = [drawable for drawable in shot.drawables if drawable.colour[3] == 1]
        draw(
            self.smooth,
            [drawable for drawable in opaque if drawable.role not in (ShadowRole.STANDING, ShadowRole.TABLE)],
        )
        draw(self.shaded, [drawable for drawable in opaque if drawable.role in (ShadowRole.STANDING, ShadowRole.TABLE)])
        gl.glEnable(BLEND)
        for is_lit in (True, False):
            # Depth alone comes first, so that of shapes that overlap only the nearest skin is blended in.
            clear = [each for each in shot.drawables if each.colour[3] < 1 and (each.role is ShadowRole.LIT) is is_lit]
            gl.glColorMask(False, False, False, False)
            draw(self.smooth, clear)
            gl.glColorMask(True, True, True, True)
            draw(self.smooth, clear)
        gl.glDisable(BLEND)
        return canvas.toImage().convertToFormat(QImage.Format.Format_RGB32)

    def _cast_shadows(self, drawables: list[Drawable]) -> None:
        gl, from_above = self.gl, QMatrix4x4()
        from_above.scale(1 / SHADOW_REACH_MM, 1 / SHADOW_REACH_MM, 0)
        gl.glBindTexture(TEXTURE, 0)
        self.shadows.bind()
        gl.glViewport(0, 0, SHADOW_PIXELS, SHADOW_PIXELS)
        gl.glDisable(DEPTH_TEST)
        gl.glClearColor(0, 0, 0, 0)
        gl.glClear(COLOUR_BIT)
        self.flat.program.bind()
        self.flat.set(projection=from_above)
        self.flat.draw(drawables)
        gl.glBindTexture(TEXTURE, self.shadows.texture())
        for scaling in (MAGNIFYING, MINIFYING):
            gl.glTexParameteri(TEXTURE, scaling, LINEAR)


def main() -> None:
    shots, pictures = take_pipes()
    application = QGuiApplication(sys.argv[:1])
    context, surface, wanted = QOpenGLContext(application), QOffscreenSurface(), QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    context.setFormat(wanted)
    if not context.create() or context.format().majorVersion() < 2:
        sys.exit(NO_OPENGL)
    surface.setFormat(context.format())
    surface.create()
    if not context.makeCurrent(surface) or not QOpenGLFramebufferObject.hasOpenGLFramebufferObjects():
        sys.exit(NO_OPENGL)
    renderer = GlRenderer()
    while shots.peek(1):
        picture = renderer.picture(pickle.load(shots))
        pictures.write(PICTURE_HEAD.pack(picture.width(), picture.height()) + bytes(picture.constBits()))
        pictures.flush()
    os._exit(0)  # Python would free the buffers after their context.
